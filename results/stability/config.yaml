name: stability
out: outputs/${name}/${now:%Y-%m-%d_%H-%M-%S}
scale: default
seeds: 10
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
  waiting-lists:
    name: waiting-lists
    agents: 36
    seats: 4
    list_length: 3
    ties: 0
    free_seats:
    - 0
    - 0.03
    - 0.06
    - 0.11
    - 0.2
    newcomers: 0.1
    max_cost: 1
    agreement:
    - 0
    - 0.5
    - 1
solver:
  object-proposing:
    method: object-proposing
  agent-proposing:
    method: agent-proposing
  auto:
    method: auto
    presolve: true
    ignore_priorities: true
  ttc:
    method: ttc
    ignore_priorities: true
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
