# @package _global_
# Every exact method, by family.
defaults:
  - override /family: [complete, short, binary]
  - override /solver: [paper, compact, maxsat, order-search, auto]

name: methods
seeds: ${scaled:3,5}
time_limit: ${scaled:1.5,60}
family:
  complete:
    agents: ${scaled:[8,16,32,64],[8,16,24,32,48,64,100,140]}
  short:
    agents: ${scaled:[12,24,48],[12,24,36,48,60,70,80,90]}
  binary:
    agents: ${scaled:[24,48,96],[24,48,72,96,120,150,180]}
  eight-objects:
    name: complete
    objects: 8
    agents: ${scaled:[16,128,1024],[16,32,128,1024,8000,50000]}
