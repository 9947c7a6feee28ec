"""General-purpose solvers on plain models, as yardsticks. They use nothing of `search`."""
