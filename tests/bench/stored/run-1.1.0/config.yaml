name: custom
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 1
time_limit: 10
memory_limit_mb: 8000
threads: 1
workers: 1
skip_after_failure: true
agents: null
backend: highs
folder: null
family:
  cover:
    name: cover
    graph: random
    vertices:
    - 4
    - 5
    degree: 3
    complement: false
  library:
    name: library
    instances:
    - binary-30-a
solver:
  compact:
    method: compact
    backend: highs
    warm_start: false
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
