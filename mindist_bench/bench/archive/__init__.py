"""Replication archives: a run with all that another machine needs to repeat it."""
