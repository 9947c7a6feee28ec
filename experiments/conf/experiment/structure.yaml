# @package _global_
# What capacities, list length, binary preferences and correlated tastes do, all at 50 agents.
defaults:
  - override /family: [complete, short, binary, mallows, plane]
  - override /solver: auto

name: structure
seeds: [540001, 540002, 540003, 540004, 540005, 540006, 540007, 540008, 540009, 540010]
time_limit: 30
family:
  complete:
    agents: 50
    seats: [1, 2, 5, 10]
  skewed:
    name: complete
    agents: 50
    seats: [5, 10]
    capacities: skewed
  short:
    agents: 50
    list_length: [1, 2, 3, 5, 10]
  binary:
    agents: 50
    seats: [2, 3, 5, 10]
  mallows:
    agents: 50
    dispersion: [0.5, 0.8, 0.95]
  plane:
    agents: 50
