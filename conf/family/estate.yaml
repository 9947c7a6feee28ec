# @package family.estate
name: estate
agents: [20, 40, 60]
seats: 1
list_length: 3
ties: 0.3
free_seats: 0.1
newcomers: 0.1
max_cost: 1
