# @package solver.paper
method: paper
backend: ${backend}
# true runs auto's presolve first.
presolve: false
# The method that finds a start, such as local-search; true stands for ttc.
warm_start: false
all_rows: false
# null for the safe values: epsilon = 1 / agents and big_m = 1 + epsilon
big_m: null
epsilon: null
# Native parameters are added by backend: +solver.paper.options.cbc.cuts=off
