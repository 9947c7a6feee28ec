name: ties
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds:
- 550001
- 550002
- 550003
- 550004
- 550005
- 550006
- 550007
- 550008
- 550009
- 550010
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
  auto:
    method: auto
    presolve: true
executor:
  name: local
family:
  four-choices:
    name: tiers
    agents: 40
    list_length: 4
    tiers:
    - 4
    - 3
    - 2
    - 1
  eight-choices:
    name: tiers
    agents: 28
    list_length: 8
    tiers:
    - 8
    - 4
    - 2
    - 1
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
