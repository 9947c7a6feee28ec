# @package solver.clingo
method: clingo
# false gives better plans where no proof is in reach
cores: true
