# @package _global_
# Distance and lower bound against time, on instances that are hard or too large to prove.
defaults:
  - override /family: [complete, short, binary]
  - override /solver: [auto, local-search, maxsat, ttc]

name: anytime
seeds: ${scaled:1,5}
time_limit: ${scaled:10,60}
family:
  complete:
    agents: 150
  short:
    agents: 1000
  binary:
    agents: 3000
