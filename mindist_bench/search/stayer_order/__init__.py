"""Simulated annealing on the set of stayers and their order, for markets with strict lists.

An allocation is efficient exactly if it results from letting the agents choose one after the other,
as in a serial dictatorship. Only the order of the stayers matters, because movers who envy each
other in a cycle can trade along it and remain movers. So time is counted in stayers: at time t, the
first t of them have chosen.

`state` holds the data, `steps` inserts an agent into the order, and `movers` then finds seats for
the movers that suit the new order.
"""
