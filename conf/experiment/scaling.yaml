# @package _global_
# How far the paper's model, the compact model and auto go on complete lists.
defaults:
  - override /family: complete
  - override /solver: [paper, compact, auto]

name: scaling
seeds: ${scaled:3,5}
time_limit: ${scaled:3,60}
backend: [gurobi, cbc]
family:
  complete:
    agents: ${scaled:[6,8,10,12,16,24,40,64],[6,8,10,12,16,20,24,32,48,64,100,120,140,160]}
