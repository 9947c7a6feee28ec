# @package family.cover
name: cover
# The graph: random, davis, florentine, karate, les-miserables, or a file's path.
graph: random
vertices: [4, 8, 16]
degree: 3
complement: false
