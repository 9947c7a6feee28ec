"""One module per MILP solver, behind one protocol."""
