"""MINDIST as MaxSAT: the encoding, and two ways to the optimum."""
