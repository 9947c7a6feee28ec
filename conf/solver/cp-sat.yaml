# @package solver.cp-sat
method: cp-sat
# false gives better plans where no proof is in reach
cores: true
