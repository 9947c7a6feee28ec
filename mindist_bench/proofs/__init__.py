"""Proofs of optimality that a stranger's tools can check."""
