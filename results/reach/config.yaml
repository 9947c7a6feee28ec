name: reach
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 520001
- 520002
- 520003
- 520004
- 520005
time_limit: 30
memory_limit_mb: 8000
threads: 1
repeats: 1
workers: 2
skip_after_failure: true
include_earlier: true
agents: null
backend:
- cbc
- highs
- scip
folder: null
metrics: {}
score: null
family:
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
  short:
    name: short
    agents:
    - 20
    - 30
    - 45
    - 60
    - 70
    - 90
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  complete:
    name: complete
    agents:
    - 10
    - 15
    - 22
    - 32
    - 48
    - 70
    - 100
    - 140
    - 200
    seats: 1
    objects: null
    capacities: equal
    list_length: null
solver:
  paper:
    method: paper
    backend:
    - cbc
    - highs
    - scip
    presolve: false
    warm_start: false
    all_rows: false
    big_m: null
    epsilon: null
  compact:
    method: compact
    backend:
    - cbc
    - highs
    - scip
    presolve: false
    warm_start: false
  lazy:
    method: lazy
    backend:
    - cbc
    - highs
    - scip
    presolve: false
    warm_start: false
    cliques: true
    separates_fractional: root
  cp-sat:
    method: cp-sat
    cores: true
  auto:
    method: auto
    presolve: true
  lazy-warm:
    method: lazy
    backend: scip
    presolve: true
    warm_start: local-search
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
