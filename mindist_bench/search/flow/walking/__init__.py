"""The methods that search over price orders, and the min-cost flow that they share.

Fix the prices. An agent may then take only an object cheaper than all that it prefers, every
assignment of such options is efficient, and the cheapest is one flow.
"""
