name: markets
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 5
time_limit: 60
memory_limit_mb: 8000
threads: 1
workers: 2
skip_after_failure: true
agents: null
backend: highs
folder: null
family:
  library:
    name: library
    instances:
    - ask
    - xmas
    - romania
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
  help:
    app_name: mindist_bench
defaults:
- _self_
- override hydra/job_logging: none
- override hydra/hydra_logging: none
