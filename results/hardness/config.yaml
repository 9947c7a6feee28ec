name: hardness
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 520001
- 520002
- 520003
time_limit: 30
memory_limit_mb: 8000
threads: 1
repeats: 1
workers: 2
skip_after_failure: false
include_earlier: false
agents: null
backend: highs
folder: null
metrics: {}
score: null
solver:
  compact:
    method: compact
    backend: highs
    presolve: false
    warm_start: false
  auto:
    method: auto
    presolve: true
executor:
  name: local
family:
  theorem-1:
    name: planted-cover
    vertices:
    - 100
    - 400
    - 1600
    - 6400
  theorem-2:
    name: planted-cover
    theorem: 2
    vertices:
    - 24
    - 48
    - 96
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
