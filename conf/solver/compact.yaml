# @package solver.compact
method: compact
backend: ${backend}
# true runs auto's presolve first.
presolve: false
# The method that finds a start, such as local-search; true stands for ttc.
warm_start: false
# Native parameters are added by backend: +solver.compact.options.cbc.cuts=off
