# @package family.trade
name: trade
agents: [50, 100, 200]
list_length: 25
