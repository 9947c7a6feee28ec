# @package _global_
# What the cliques, presolve and a start each do for the model with lazy rows, beside the compact
# model on its best open-source backend.
defaults:
  - override /family: [binary, short, complete]
  - override /solver: [compact, lazy]

name: lazy-rows
seeds: [530001, 530002, 530003, 530004, 530005]
repeats: 3
time_limit: 60
skip_after_failure: false
family:
  binary:
    agents: 90
  short:
    agents: 45
  complete:
    agents: 26
solver:
  compact:
    backend: highs
  lazy:
    backend: scip
    cliques: [false, true]
    presolve: [false, true]
    warm_start: [false, local-search]
