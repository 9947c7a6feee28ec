"""Methods and a family as a user would plug them in, most of them misbehaving on purpose."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from mindist_bench import Answer, Instance
from mindist_bench.bench.execution.measurement import WARM_UP_AGENTS
from mindist_bench.methods.registry import make_method
from mindist_bench.search.ttc import top_trading_cycles


@dataclass
class Scripted:
    """Does as `act` says, after noting its seed and process in the file `log`.

    It sits out the warm-up, whose market has a size that no test uses.
    """

    act: str = "solve"
    log: str = os.devnull
    gate: str = ""

    def solve(self, market, budget):
        if market.num_agents == WARM_UP_AGENTS:
            return Answer(None)
        with Path(self.log).open("a") as log:
            log.write(f"{budget.seed} {os.getpid()}\n")
        return getattr(self, f"_{self.act}")(market, budget)

    def _solve(self, market, budget):
        return make_method("compact").solve(market, budget)

    def _trade(self, market, budget):
        return Answer(top_trading_cycles(market))

    def _wait(self, market, budget):
        """From seed 2 on, waits with a grandchild until the file `gate` exists."""
        if budget.seed >= 2 and not Path(self.gate).exists():
            self._spawn("time.sleep(600)")
            while not Path(self.gate).exists():
                time.sleep(0.02)
        return self._trade(market, budget)

    def _fail_until_gate(self, market, budget):
        Path(self.gate).read_text()
        return self._trade(market, budget)

    def _stop_once(self, market, budget):
        """Unless the file `gate` exists, makes it, and stops its supervisor and itself."""
        if not Path(self.gate).exists():
            Path(self.gate).touch()
            os.kill(os.getppid(), signal.SIGSTOP)
            os.kill(os.getpid(), signal.SIGSTOP)
        return self._trade(market, budget)

    def _stop_always(self, market, budget):
        os.kill(os.getpid(), signal.SIGSTOP)

    def _resume_once(self, market, budget):
        """As if stopped too briefly for the supervisor to see it."""
        if not Path(self.gate).exists():
            Path(self.gate).touch()
            os.kill(os.getpid(), signal.SIGCONT)
        return self._trade(market, budget)

    def _hang(self, market, budget):
        self._spawn("exec('while True: pass')").wait()

    def _hog(self, market, budget):
        for child in [self._spawn("data = b'x' * 300 * 2**20; time.sleep(600)") for _ in range(2)]:
            child.wait()

    def _crash(self, market, budget):
        print("last words", flush=True)
        os.kill(os.getpid(), signal.SIGKILL)

    def _boast(self, market, budget):
        assignment = top_trading_cycles(market)
        return Answer(assignment, market.total_cost(assignment))

    def _chatter(self, market, budget):
        """Prints 200 MB, and then looks at how much its scratch folder holds."""
        for number in range(200_000):
            print(f"line {number}", "x" * 1000)
        stored = sum(path.stat().st_size for path in Path(tempfile.gettempdir()).rglob("*"))
        return Answer(top_trading_cycles(market), columns={"stored": stored})

    def _babble(self, market, budget):
        while True:
            print("x" * 1000)

    def _forget(self, market, budget):
        return None

    def _overclaim(self, market, budget):
        return Answer(None, market.total_cost(top_trading_cycles(market)) + 1)

    def _flicker(self, market, budget):
        """Reports one impossible bound, in the middle of a long trace."""
        for step in range(2000):
            budget.report(market.num_agents + 1 if step == 1001 else 0, 10_000 - step)
        return self._trade(market, budget)

    def _give_up(self, market, budget):
        return self._solve(market, budget) if market.num_agents < 8 else Answer(None)

    def _spawn(self, code):
        child = subprocess.Popen(
            [sys.executable, "-c", f"import time; {code}"], start_new_session=True
        )
        with Path(f"{self.log}.children").open("a") as log:
            log.write(f"{child.pid}\n")
        return child


class Counting:
    """Counts its calls, in this object and in the whole process."""

    calls_in_process = calls_of_object = 0

    def solve(self, market, budget):
        print("a call")
        Counting.calls_in_process += 1
        self.calls_of_object += 1
        names = ("calls_in_process", "calls_of_object")
        return Answer(None, columns={name: getattr(self, name) for name in names})


class ParentsThreads:
    def solve(self, market, budget):
        return Answer(None, columns={"parents_threads": psutil.Process().parent().num_threads()})


@dataclass
class Choosy:
    """Fails on any market but those of its experiment."""

    fault: str

    def solve(self, market, budget):
        if market.num_agents != 9:
            {
                "raise": lambda: 1 / 0,
                "exit": sys.exit,
                "die": lambda: os._exit(3),
                "hang": lambda: time.sleep(600),
            }[self.fault]()
        return Answer(top_trading_cycles(market))


@dataclass
class Pinned:
    """Sleeps, or else computes on one given core."""

    core: int
    sleeps: bool

    def solve(self, market, budget):
        if market.num_agents != WARM_UP_AGENTS and self.sleeps:
            time.sleep(1.5)
        elif market.num_agents != WARM_UP_AGENTS:
            os.sched_setaffinity(0, [self.core])
            until = time.process_time() + 0.3
            while time.process_time() < until:
                pass
        return Answer(top_trading_cycles(market))


@dataclass
class Ring:
    agents: int
    claimed_optimum: int | None = None
    tag: str = ""
    cost: int = 1

    def generate(self, seed):
        names = [str(at) for at in range(self.agents)]
        wishes = {name: [names[at - 1]] for at, name in enumerate(names)}
        costs = dict.fromkeys(names, self.cost)
        return Instance.from_dicts(wishes, {name: name for name in names}, costs=costs)

    def known_optimum(self, seed):
        return self.claimed_optimum or self.agents


class FaultyRing(Ring):
    """Fails in the step that `tag` names, by raising or by `sys.exit(0)`."""

    def __init__(self, agents, tag, exits):
        super().__init__(agents, tag=tag)
        self.exits = exits
        self._step("init")

    def _step(self, name):
        if name == self.tag:
            sys.exit(0) if self.exits else {}["missing"]

    def generate(self, seed):
        self._step("generate")
        return super().generate(seed)

    def known_optimum(self, seed):
        self._step("known_optimum")
