# @package solver.agent-proposing
method: agent-proposing
