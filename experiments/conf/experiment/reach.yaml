# @package _global_
# How far the paper's model, the best rival and the default method go.
defaults:
  - override /family: [complete, short, binary]
  - override /solver: [paper, cp-sat, auto]

name: reach
seeds: [520001, 520002, 520003, 520004, 520005]
time_limit: 60
family:
  complete:
    agents: [10, 15, 20, 30, 45, 70, 100, 140, 200]
  short:
    agents: [20, 30, 40, 55, 70, 90]
  binary:
    agents: [30, 45, 60, 90, 120, 150]
