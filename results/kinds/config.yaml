name: kinds
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 530001
- 530002
- 530003
- 530004
- 530005
time_limit: 30
memory_limit_mb: 8000
threads: 1
repeats: 3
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
    agents: 70
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  plane:
    name: plane
    agents: 55
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  short:
    name: short
    agents: 60
    seats: 1
    objects: null
    capacities: equal
    list_length: 3
  binary:
    name: binary
    agents: 75
    seats: 3
    objects: null
    capacities: equal
  trade:
    name: trade
    agents: 200
    list_length: 25
  ten-choices:
    name: short
    agents: 40
    list_length: 10
  few-objects:
    name: complete
    agents: 80
    objects: 10
  ties:
    name: estate
    agents: 55
    ties: 0.4
    free_seats: 0
    newcomers: 0
  costs:
    name: estate
    agents: 55
    ties: 0
    free_seats: 0
    newcomers: 0
    max_cost: 20
  free-seats:
    name: estate
    agents: 45
    ties: 0
    free_seats: 0.1
    newcomers: 0
solver:
  cp-sat:
    method: cp-sat
    cores: true
  uwrmaxsat:
    method: uwrmaxsat
    cores: true
  clingo:
    method: clingo
    cores: true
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
defaults:
- _self_
- override hydra/job_logging: none
- override hydra/hydra_logging: none
