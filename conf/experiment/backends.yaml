# @package _global_
# The four MILP solvers on the paper's model, the compact one, and the one with lazy rows.
defaults:
  - override /family: [complete, binary]
  - override /solver: [paper, compact, lazy]

name: backends
seeds: ${scaled:3,10}
time_limit: ${scaled:2,60}
backend: [gurobi, cbc, highs, scip]
family:
  complete:
    agents: ${scaled:[5,8,11],[8,12,16,20,24,28]}
  binary:
    agents: ${scaled:[12,21,30],[15,30,45,60,90,120]}
