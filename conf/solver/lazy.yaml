# @package solver.lazy
method: lazy
# The MILP solver, or a list of them.
backend: ${backend}
# Whether auto's presolve runs first.
presolve: false
# The method that finds a start, such as local-search; true stands for ttc.
warm_start: false
# Whether the model starts with rows for the cliques of agents who cannot both stay.
cliques: true
# Whether Gurobi and SCIP also look for cycles at fractional points: true, false or root.
separates_fractional: root
