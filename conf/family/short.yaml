# @package family.short
name: short
agents: [20, 40, 60]
seats: 1
objects: null
capacities: equal
list_length: 3
