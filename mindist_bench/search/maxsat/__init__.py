"""The market as clauses and counters, for the engines that use the SAT solver."""
