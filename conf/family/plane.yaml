# @package family.plane
name: plane
agents: [10, 20, 40]
seats: 1
objects: null
capacities: equal
list_length: null
