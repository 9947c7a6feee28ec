"""Engines that raise the lower bound on a part of any size, but need not reach the optimum."""
