# @package _global_
# The paper's model as printed, the same without what cannot matter, the compact one, and the
# one with lazy rows.
defaults:
  - override /family: complete
  - override /solver: [paper, compact, lazy]

name: formulations
seeds: ${scaled:3,5}
time_limit: ${scaled:3,60}
backend: [gurobi, cbc]
family:
  complete:
    agents: ${scaled:[4,7,10,13,16],[4,5,6,8,10,13,16,20,24,28]}
solver:
  paper-all-rows:
    method: paper
    backend: ${backend}
    all_rows: true
