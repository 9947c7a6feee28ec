"""Random instances, and the reductions from vertex cover."""
