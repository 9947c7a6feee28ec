name: markets
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 3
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
    - ask*
    - xmas*
    - romania*
    - wpi-2019*
    - cover-power*
    - cover-frb*
    - short3-1000-a
    - binary-3000-a
    - complete-1000-on-50-a
    - short3-10000-on-1000-a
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
  help:
    app_name: mindist_bench
defaults:
- _self_
- override hydra/job_logging: none
- override hydra/hydra_logging: none
