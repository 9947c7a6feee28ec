# @package solver.paper
method: paper
# The MILP solver, or a list of them.
backend: ${backend}
# Whether auto's presolve runs first.
presolve: false
# The method that finds a start, such as local-search; true stands for ttc.
warm_start: false
# Whether the model is built as printed, with the variables and rows that cannot matter.
all_rows: false
# The big M of IP-4; null for the safe value, 1 + epsilon.
big_m: null
# The margin of IP-4; null for the safe value, 1 / agents.
epsilon: null
