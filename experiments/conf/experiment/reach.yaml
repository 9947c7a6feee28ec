# @package _global_
# How far each model goes on each backend, and each of the other exact methods.
defaults:
  - override /family: [complete, short, binary]
  - override /solver: [paper, compact, order-search, maxsat, auto]

name: reach
seeds: 3
time_limit: 5
backend: [gurobi, cbc, highs, scip]
family:
  complete:
    agents: [8, 11, 14, 17, 20, 25, 32, 50, 80, 100, 120, 140]
  short:
    agents: [12, 20, 30, 40, 50, 60, 70, 80, 100]
  binary:
    agents: [15, 30, 45, 60, 75, 90, 120, 150, 180]
  eight-objects:
    name: complete
    objects: 8
    agents: [16, 24, 40, 80, 200, 1000, 4000, 16000]
