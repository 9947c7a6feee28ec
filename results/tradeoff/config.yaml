name: tradeoff
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 20
time_limit: 60
memory_limit_mb: 8000
threads: 1
repeats: 1
workers: 2
skip_after_failure: true
include_earlier: false
agents: null
backend: highs
folder: null
metrics: {}
score: null
family:
  complete:
    name: complete
    agents: 40
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  short:
    name: short
    agents: 40
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  binary:
    name: binary
    agents: 90
    seats: 3
    objects: null
    capacities: equal
  plane:
    name: plane
    agents: 40
    seats: 1
    objects: null
    capacities: equal
    list_length: null
solver:
  auto:
    method: auto
    presolve: true
  ttc:
    method: ttc
  most-improved:
    method: auto
    objective: most-improved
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
