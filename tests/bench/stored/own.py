from dataclasses import dataclass

from mindist_bench import Answer, Instance, solve


@dataclass
class Rings:
    agents: int
    repeat: int = 1

    def generate(self, seed):
        names = [str(at) for at in range(self.agents * self.repeat)]
        wishes = {name: [names[at - 1]] for at, name in enumerate(names)}
        return Instance.from_dicts(wishes, {name: name for name in names})


class Counting:
    def solve(self, market, budget):
        result = solve(Instance.from_market(market), "ttc")
        return Answer(result.assignment, columns={"wait_seconds": "none"})
