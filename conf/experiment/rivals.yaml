# @package _global_
# The default method beside three general-purpose solvers. Two of them need the extra `rivals`.
defaults:
  - override /family: [complete, short, binary, estate]
  - override /solver: [cp-sat, uwrmaxsat, clingo, auto]

name: rivals
seeds: ${scaled:2,5}
time_limit: ${scaled:2,60}
family:
  complete:
    agents: ${scaled:[30,45,60],[40,60,80,100,120,140]}
  short:
    agents: ${scaled:[35,45,55],[40,50,60,70,80,90]}
  binary:
    agents: ${scaled:[48,72,96],[60,90,120,150,180]}
  estate:
    agents: ${scaled:[30,40,50],[30,40,50,60,70,80]}
    max_cost: 9
  eight-objects:
    name: complete
    objects: 8
    agents: ${scaled:[32,64,128],[32,64,128,256,1024,8000]}
