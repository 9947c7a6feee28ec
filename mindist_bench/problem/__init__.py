"""Instances, objectives, results and the check. Nothing here knows a solver."""
