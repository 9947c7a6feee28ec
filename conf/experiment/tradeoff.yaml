# @package _global_
# What minimal disruption costs: the fewest moves, TTC and the most improved, with agents' ranks.
defaults:
  - override /family: [complete, short, binary, plane]
  - override /solver: [auto, ttc, most-improved]

name: tradeoff
seeds: ${scaled:10,50}
time_limit: ${scaled:10,60}
family:
  complete:
    agents: 40
  short:
    agents: 40
  binary:
    agents: 90
  plane:
    agents: 40
