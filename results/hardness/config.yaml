name: hardness
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 520001
- 520002
- 520003
- 520004
- 520005
time_limit: 60
memory_limit_mb: 8000
threads: 1
workers: 2
skip_after_failure: true
agents: null
backend: highs
folder: null
family:
  cover:
    name: cover
    graph: random
    vertices:
    - 20
    - 50
    - 100
    - 200
    degree: 3
    complement: false
  binary-cover:
    name: binary-cover
    graph: random
    vertices:
    - 4
    - 8
    - 16
    - 32
    degree: 2
    complement: false
solver:
  compact:
    method: compact
    backend: highs
    warm_start: false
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
  help:
    app_name: mindist_bench
defaults:
- _self_
- override hydra/job_logging: none
- override hydra/hydra_logging: none
