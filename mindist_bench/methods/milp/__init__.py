"""The integer programs, in Pyomo, and their way to a backend."""
