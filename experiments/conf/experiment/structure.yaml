# @package _global_
# What capacities, list length, binary preferences and correlated tastes do, all at 60 agents.
defaults:
  - override /family: [complete, short, binary, mallows, plane]
  - override /solver: auto

name: structure
seeds: 10
time_limit: 10
family:
  complete:
    agents: 60
    seats: [1, 2, 5, 10]
  skewed:
    name: complete
    agents: 60
    seats: [5, 10]
    capacities: skewed
  short:
    agents: 60
    list_length: [1, 2, 3, 5, 10]
  binary:
    agents: 60
    seats: [2, 3, 5, 10]
  mallows:
    agents: 60
    dispersion: [0.5, 0.8, 0.95]
  plane:
    agents: 60
