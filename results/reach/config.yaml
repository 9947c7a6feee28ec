name: reach
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 520001
- 520002
- 520003
- 520004
- 520005
time_limit: 60
memory_limit_mb: 8000
threads: 1
workers: 2
skip_after_failure: true
agents: null
backend: highs
folder: null
family:
  complete:
    name: complete
    agents:
    - 10
    - 15
    - 20
    - 30
    - 45
    - 70
    - 100
    - 140
    - 200
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  short:
    name: short
    agents:
    - 20
    - 30
    - 40
    - 55
    - 70
    - 90
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  binary:
    name: binary
    agents:
    - 30
    - 45
    - 60
    - 90
    - 120
    - 150
    seats: 3
    objects: null
    capacities: equal
solver:
  paper:
    method: paper
    backend: highs
    warm_start: false
    all_rows: false
    big_m: null
    epsilon: null
  cp-sat:
    method: cp-sat
    cores: true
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
