name: anytime
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 1
time_limit: 10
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
    agents: 150
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  short:
    name: short
    agents: 1000
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  binary:
    name: binary
    agents: 3000
    seats: 3
    objects: null
    capacities: equal
solver:
  auto:
    method: auto
    presolve: true
  local-search:
    method: local-search
    presolve: true
  maxsat:
    method: maxsat
    presolve: true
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
  help:
    app_name: mindist_bench
defaults:
- _self_
- override hydra/job_logging: none
- override hydra/hydra_logging: none
