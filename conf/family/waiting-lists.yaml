# @package family.waiting-lists
name: waiting-lists
agents: [20, 40, 60]
seats: 1
list_length: 3
ties: 0
free_seats: 0.1
newcomers: 0.1
max_cost: 1
# How alike the objects' priorities are: from 0, independent, to 1, one waiting list.
agreement: 0.5
