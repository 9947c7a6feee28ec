# @package solver.clingo
method: clingo
# Whether it searches by cores. false gives better allocations where no proof is in reach.
cores: true
