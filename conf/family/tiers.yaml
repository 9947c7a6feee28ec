# @package family.tiers
name: tiers
agents: [20, 40, 60]
seats: 1
list_length: 4
# The most tiers above the endowment. With 1, an agent likes all its choices equally.
tiers: 2
# The standard deviation of the logarithm of an object's chance to be chosen.
popularity: 0
# The share of the choices that come in pairs, made by two agents who would swap.
mutual: 0
free_seats: 0
newcomers: 0
max_cost: 1
