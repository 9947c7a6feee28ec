"""Engines that find the optimum and prove it, given time."""
