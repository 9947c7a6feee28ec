# @package family.binary
name: binary
agents: [30, 60, 90]
seats: 3
objects: null
capacities: equal
