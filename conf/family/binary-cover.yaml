# @package family.binary-cover
name: binary-cover
# The graph: random, davis, florentine, karate, les-miserables, or a file's path.
graph: random
vertices: [3, 4, 6]
degree: 2
complement: false
