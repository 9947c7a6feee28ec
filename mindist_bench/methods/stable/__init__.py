"""The methods for markets with priorities: deferred acceptance from either side."""
