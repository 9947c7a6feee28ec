"""What users' programs may rely on. These lists may grow, but nothing may leave them."""

import inspect
import re

import pytest
from omegaconf import OmegaConf

import mindist_bench
from mindist_bench import analysis
from mindist_bench.cli.hydra_entry import CONF
from mindist_bench.cli.main import main

SIGNATURES = {
    "solve": "instance method backend time_limit threads seed "
    "at_most objective welfare on_progress options",
    "read_instance": "path capacities endowments encoding agent_column endowment_column "
    "cost_column choice_columns grid repeats blank sheet priorities header_rows",
    "check": "instance allocation",
    "Answer": "assignment lower_bound build_seconds model_size message interrupted columns",
    "Budget": "deadline threads seed at_most report credit",
    "Market": "capacity start target rank cost",
    "Verdict": "fault message distance cost prices culprit improvement",
    "PaperFormulation": "all_rows big_m epsilon",
    "UnitReduction": "graph",
    "BinaryReduction": "graph",
}
READING = (
    "capacities endowments encoding agent-column endowment-column cost-column choice-columns "
    "grid repeats blank sheet header-rows"
)
FLAGS = {
    "solve": f"{READING} objective welfare at-most method backend option "
    "time-limit threads seed verbose out json explain plot priorities",
    "show": f"{READING} json priorities",
    "check": f"{READING} json priorities",
    "prove": f"{READING} out time-limit",
    "reduce": "binary complement out cover",
    "generate": "seed out agents seats objects capacities list-length "
    "dispersion graph vertices degree file",
    "export": f"{READING} objective welfare out method all-rows big-m epsilon",
}


def test_the_public_names():
    others = ["InputError", "Instance", "Method", "Result", "Status", "__version__"]
    others += ["Formulation", "CompactFormulation"]
    assert set(mindist_bench.__all__) == {*SIGNATURES, *others}
    plots = [
        "anytime",
        "cactus",
        "envy_graph",
        "model_size",
        "moves",
        "primal_gap",
        "profile",
        "runtime",
        "scaling",
        "tradeoff",
    ]
    assert set(analysis.__all__) == {
        *("Run", "load_run", "Comparison", "compare_runs", "to_latex", "to_markdown"),
        *("summarise", "speed_ratios", "reach", "savings", "outcomes", "primal_gaps"),
        *("backend_ratios", "formulation_ratios", "sizes", "growth", "merge_runs", "write_report"),
        *("load_trial", "StoredTrial"),
        *(f"plot_{name}" for name in plots),
    }


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_arguments(name):
    released = SIGNATURES[name].split()
    assert (
        list(inspect.signature(getattr(mindist_bench, name)).parameters)[: len(released)]
        == released
    )


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(re.findall(r"--([\w-]+)", capsys.readouterr().out))


def test_the_configuration_keys():
    released = {"name", "out", "scale", "seeds", "time_limit", "memory_limit_mb", "threads"}
    released |= {"workers", "skip_after_failure", "agents", "backend", "folder"}
    assert released <= set(OmegaConf.load(CONF / "config.yaml"))
