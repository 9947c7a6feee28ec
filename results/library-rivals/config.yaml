name: library-rivals
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 1
time_limit: 20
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
    - easy
    - hard
    - complete-120-a
    - complete-150-a
    - short3-100-a
    - short5-60-a
    - short10-60-a
    - binary-150-a
    - plane-80-a
    - ties-80-a
    - costs-80-a
    - vacant-80-a
    - newcomers-100-a
    - estate-60-a
    - estate-100-a
solver:
  cp-sat:
    method: cp-sat
    cores: true
  uwrmaxsat:
    method: uwrmaxsat
    cores: true
  clingo:
    method: clingo
    cores: true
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
