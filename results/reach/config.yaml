name: reach
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 3
time_limit: 5
memory_limit_mb: 8000
threads: 1
workers: 2
skip_after_failure: true
agents: null
backend:
- gurobi
- cbc
- highs
- scip
folder: null
family:
  complete:
    name: complete
    agents:
    - 8
    - 11
    - 14
    - 17
    - 20
    - 25
    - 32
    - 50
    - 80
    - 100
    - 120
    - 140
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  short:
    name: short
    agents:
    - 12
    - 20
    - 30
    - 40
    - 50
    - 60
    - 70
    - 80
    - 100
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  binary:
    name: binary
    agents:
    - 15
    - 30
    - 45
    - 60
    - 75
    - 90
    - 120
    - 150
    - 180
    seats: 3
    objects: null
    capacities: equal
  eight-objects:
    name: complete
    objects: 8
    agents:
    - 16
    - 24
    - 40
    - 80
    - 200
    - 1000
    - 4000
    - 16000
solver:
  paper:
    method: paper
    backend:
    - gurobi
    - cbc
    - highs
    - scip
    warm_start: false
    all_rows: false
    big_m: null
    epsilon: null
  compact:
    method: compact
    backend:
    - gurobi
    - cbc
    - highs
    - scip
    warm_start: false
  order-search:
    method: order-search
    presolve: true
  maxsat:
    method: maxsat
    presolve: true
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
