name: lazy-rows
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 530001
- 530002
- 530003
- 530004
- 530005
time_limit: 60
memory_limit_mb: 8000
threads: 1
repeats: 3
workers: 2
skip_after_failure: false
include_earlier: false
agents: null
backend: highs
folder: null
metrics: {}
score: null
family:
  binary:
    name: binary
    agents: 90
    seats: 3
    objects: null
    capacities: equal
  short:
    name: short
    agents: 45
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  complete:
    name: complete
    agents: 26
    seats: 1
    objects: null
    capacities: equal
    list_length: null
solver:
  compact:
    method: compact
    backend: highs
    presolve: false
    warm_start: false
  lazy:
    method: lazy
    backend: scip
    presolve:
    - false
    - true
    warm_start:
    - false
    - local-search
    cliques:
    - false
    - true
    separates_fractional: root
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
