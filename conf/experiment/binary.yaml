# @package _global_
# Binary preferences with three seats per object: the paper's model beside ours.
defaults:
  - override /family: binary
  - override /solver: [paper, compact, auto]

name: binary
seeds: ${scaled:3,5}
time_limit: ${scaled:4,60}
backend: [gurobi, cbc]
family:
  binary:
    agents: ${scaled:[12,24,36,48,72,96],[12,24,36,48,72,96,120,150,180]}
