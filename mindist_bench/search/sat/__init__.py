"""A clause-learning SAT solver in which some literals are the arcs of a transitive relation.

Written as clauses, transitivity takes |H|³ of them, and a library solver spends nine tenths of its
time there. PySAT's propagator interface costs a Python call per assignment, which is slower still.
Here the relation is a bit matrix that the compiled search updates itself.
"""
