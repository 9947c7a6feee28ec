name: markets
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 3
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
  library:
    name: library
    instances:
    - ask
    - xmas
    - romania
    - mathandel-30
    - wpi-2019
solver:
  auto:
    method: auto
    presolve: true
  cp-sat:
    method: cp-sat
    cores: false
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
