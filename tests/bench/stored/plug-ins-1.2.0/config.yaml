name: custom
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 1
time_limit: 10
memory_limit_mb: 8000
threads: 1
workers: 1
skip_after_failure: true
include_earlier: false
agents: null
backend: highs
folder: null
executor:
  name: local
family:
  rings:
    _target_: own.Rings
    agents:
    - 3
    - 6
    repeat: 2
solver:
  counting:
    _target_: own.Counting
    exact: false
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
