# @package _global_
# How outcomes vary with the seats per object and the length of the lists, as heat maps. The fewest
# moves stand beside top trading cycles and the highest welfare.
defaults:
  - override /family: short
  - override /solver: [auto, ttc]

name: seats-and-lists
seeds: ${scaled:10,50}
time_limit: ${scaled:10,60}
family:
  short:
    agents: ${scaled:30,48}
    seats: [1, 2, 3, 6]
    list_length: [1, 2, 3, 4]
solver:
  welfare:
    method: auto
    objective: welfare
