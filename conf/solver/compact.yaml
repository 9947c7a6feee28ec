# @package solver.compact
method: compact
# The MILP solver, or a list of them.
backend: ${backend}
# Whether auto's presolve runs first.
presolve: false
# The method that finds a start, such as local-search; true stands for ttc.
warm_start: false
