# @package _global_
# Both integer programs on all four backends, at sizes that Gurobi's free licence allows.
defaults:
  - override /family: [complete, short, binary]
  - override /solver: [paper, compact]

name: models
seeds: [520001, 520002, 520003, 520004, 520005]
time_limit: 60
backend: [gurobi, cbc, highs, scip]
family:
  complete:
    agents: 10
  short:
    agents: 25
  binary:
    agents: 45
