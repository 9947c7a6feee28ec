name: hardness
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 3
time_limit: 5
memory_limit_mb: 8000
threads: 1
workers: 2
skip_after_failure: true
agents: null
backend: highs
folder: null
family:
  cover:
    name: cover
    graph: random
    vertices:
    - 10
    - 20
    - 40
    - 80
    - 160
    degree: 3
    complement: false
  short:
    name: short
    agents:
    - 30
    - 60
    - 120
    - 240
    - 480
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  binary-cover:
    name: binary-cover
    graph: random
    vertices:
    - 3
    - 4
    - 8
    - 16
    degree: 2
    complement: false
  binary:
    name: binary
    agents:
    - 102
    - 168
    - 400
    - 920
    seats: 3
    objects: null
    capacities: equal
solver:
  compact:
    method: compact
    backend: highs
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
  help:
    app_name: mindist_bench
defaults:
- _self_
- override hydra/job_logging: none
- override hydra/hydra_logging: none
