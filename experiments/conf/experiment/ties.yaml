# @package _global_
# The same lists in ever fewer tiers, from strict preferences to indifference among all choices.
defaults:
  - override /family: null
  - override /solver: auto

name: ties
seeds: [550001, 550002, 550003, 550004, 550005, 550006, 550007, 550008, 550009, 550010]
time_limit: 30
skip_after_failure: false
family:
  four-choices:
    name: tiers
    agents: 40
    list_length: 4
    tiers: [4, 3, 2, 1]
  eight-choices:
    name: tiers
    agents: 28
    list_length: 8
    tiers: [8, 4, 2, 1]
