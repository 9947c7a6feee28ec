# @package solver.most-improved
# The default method, with the objective of making the most agents better off.
method: auto
# This objective takes one min-cost flow.
objective: most-improved
