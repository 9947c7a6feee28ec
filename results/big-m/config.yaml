name: big-m
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 30
time_limit: 10
memory_limit_mb: 8000
threads: 1
repeats: 1
workers: 2
skip_after_failure: true
include_earlier: false
agents: null
backend:
- cbc
- highs
- scip
folder: null
metrics: {}
score: null
family:
  complete:
    name: complete
    agents: 7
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
  million-and-millionth:
    method: paper
    backend:
    - cbc
    - highs
    - scip
    big_m: 1000000.0
    epsilon: 1.0e-06
  thousand-and-thousandth:
    method: paper
    backend:
    - cbc
    - highs
    - scip
    big_m: 1000.0
    epsilon: 0.001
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
