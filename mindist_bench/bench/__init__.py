"""The benchmark harness: plan, trials, executors and the result store."""
