name: whole-library
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 1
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
  library:
    name: library
    instances: all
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
