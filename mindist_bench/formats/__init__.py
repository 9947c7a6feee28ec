"""Reading and writing instances, graphs and allocations."""
