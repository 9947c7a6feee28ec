name: structure
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 540001
- 540002
- 540003
- 540004
- 540005
- 540006
- 540007
- 540008
- 540009
- 540010
time_limit: 30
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
    agents: 50
    seats:
    - 1
    - 2
    - 5
    - 10
    objects: null
    capacities: equal
    list_length: null
  short:
    name: short
    agents: 50
    seats: 1
    objects: null
    capacities: equal
    list_length:
    - 1
    - 2
    - 3
    - 5
    - 10
  binary:
    name: binary
    agents: 50
    seats:
    - 2
    - 3
    - 5
    - 10
    objects: null
    capacities: equal
  mallows:
    name: mallows
    agents: 50
    seats: 1
    objects: null
    capacities: equal
    list_length: null
    dispersion:
    - 0.5
    - 0.8
    - 0.95
  plane:
    name: plane
    agents: 50
    seats: 1
    objects: null
    capacities: equal
    list_length: null
  skewed:
    name: complete
    agents: 50
    seats:
    - 5
    - 10
    capacities: skewed
solver:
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
