runs:
  grids-1.2.0:
    name: custom
    out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
    scale: default
    seeds: 1
    time_limit: 10
    memory_limit_mb: 8000
    threads: 1
    workers: 1
    skip_after_failure: true
    include_earlier: true
    agents:
    - 6
    - 9
    backend: cbc
    folder: null
    family:
      binary:
        name: binary
        agents:
        - 30
        - 60
        - 90
        seats: 3
        objects: null
        capacities: equal
    solver:
      compact:
        method: compact
        backend: cbc
        warm_start: false
      auto:
        method: auto
        presolve: true
    executor:
      name: local
    hydra:
      run:
        dir: .
      sweep:
        dir: ${out}
      output_subdir: null
    defaults:
    - _self_
    - override hydra/job_logging: none
    - override hydra/hydra_logging: none
  other-1.2.0:
    name: custom
    out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
    scale: default
    seeds: 1
    time_limit: 20
    memory_limit_mb: 8000
    threads: 1
    workers: 1
    skip_after_failure: true
    include_earlier: false
    agents: 6
    backend:
    - cbc
    - highs
    folder: null
    family:
      binary:
        name: binary
        agents:
        - 30
        - 60
        - 90
        seats: 2
        objects: null
        capacities: equal
    solver:
      compact:
        method: compact
        backend:
        - cbc
        - highs
        warm_start: false
      ttc:
        method: ttc
    executor:
      name: local
    hydra:
      run:
        dir: .
      sweep:
        dir: ${out}
      output_subdir: null
    defaults:
    - _self_
    - override hydra/job_logging: none
    - override hydra/hydra_logging: none
