# @package solver.most-improved
method: auto
objective: most-improved
