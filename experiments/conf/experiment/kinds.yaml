# @package _global_
# All three rivals on each kind of market, at sizes where the best of them needs some seconds.
defaults:
  - override /family: [complete, plane, short, binary, trade]
  - override /solver: [cp-sat, uwrmaxsat, clingo, maxsat, auto]

name: kinds
seeds: [530001, 530002, 530003, 530004, 530005]
repeats: 3
time_limit: 30
family:
  complete:
    agents: 70
  plane:
    agents: 55
  short:
    agents: 60
  ten-choices:
    name: short
    agents: 40
    list_length: 10
  binary:
    agents: 75
  few-objects:
    name: complete
    agents: 80
    objects: 10
  trade:
    agents: 200
  ties:
    name: estate
    agents: 55
    ties: 0.4
    free_seats: 0
    newcomers: 0
  costs:
    name: estate
    agents: 55
    ties: 0
    free_seats: 0
    newcomers: 0
    max_cost: 20
  free-seats:
    name: estate
    agents: 45
    ties: 0
    free_seats: 0.1
    newcomers: 0
