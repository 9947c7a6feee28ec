"""What the experiment command says before it runs anything: help, settings and misplaced keys."""

import re
import shlex
import signal
import sys

import pytest
from omegaconf import OmegaConf

from mindist_bench.bench.design.trials import make_design
from mindist_bench.cli import hydra_entry
from mindist_bench.cli.configuration import CONF
from mindist_bench.cli.unknown_keys import unknown_key
from tests.bench.support import settings_for
from tests.support import ROOT

EXPERIMENTS = sorted(path.stem for path in CONF.glob("experiment/*.yaml"))


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs `python -m mindist_bench` in this process, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HYDRA_FULL_ERROR", "1")
    usual = signal.getsignal(signal.SIGTERM)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["mindist_bench", *map(str, words)])
        try:
            status = hydra_entry.main()
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    yield run
    signal.signal(signal.SIGTERM, usual)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_resolved_settings_are_shown_as_the_run_would_use_them(command, name):
    overrides = f"+experiment={name}", "scale=full", "out=here"
    status, output, _ = command(*overrides, "--cfg", "job", "--resolve")
    assert (status, "${" in output) == (0, False)
    assert OmegaConf.create(output) == vars(settings_for(*overrides))


@pytest.mark.slow
def test_the_help_describes_every_experiment_and_its_examples_are_valid(command):
    status, output, _ = command("--help")
    assert status == 0
    for name in EXPERIMENTS:
        assert re.search(rf"(?m)^  {name} +\w", output), name
    examples = re.findall(r"(?m)^  python -m mindist_bench (.*)", output)
    assert len(examples) >= 3
    for example in examples:
        assert make_design(settings_for(*shlex.split(example), "seeds=1"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("overrides", "advice"),
    [
        ("seats=[2,3]", "did you mean family.binary.seats?"),
        ("+seats=[2,3]", "did you mean family.binary.seats?"),
        ("seat=2", "did you mean family.binary.seats?"),
        ("family.seats=2", "did you mean family.binary.seats?"),
        ("seats=2 family=[short,plane]", "family.short.seats or family.plane.seats?"),
        ("-m seats=2,3 family=short,plane", "family.short.seats"),
        ("+experiment=formulations all_rows=true", "or solver.paper-all-rows.all_rows"),
        ("dispersion=0.5", "for family=mallows it is family.mallows.dispersion"),
        ("family.short.seats=2", "not selected; add family=short"),
        ("objective=most-improved", "did you mean +solver.auto.objective?"),
        ("solver.auto.objective=most-improved", "write +solver.auto.objective="),
        ("solver.auto.time_limit=3", "did you mean time_limit?"),
        ("executor=slurm queue=long", "did you mean executor.cluster.queue?"),
        ("executor=slurm executor.cluster.interface=lo", "+executor.cluster.interface"),
        ("solver=paper solver.paper.options.cbc.cuts=off", "+solver.paper.options.cbc.cuts"),
        ("+solver.mine._target_=tests.plugins.Scripted act=hang", "+solver.mine.act?"),
        (f"--config-dir {ROOT}/experiments/conf +experiment=hardness degree=2", "theorem-1.degree"),
        (f"--config-path {ROOT}/results/markets cores=true", "did you mean solver.cp-sat.cores?"),
    ],
)
def test_a_misplaced_key_leads_to_the_right_one(command, overrides, advice):
    status, _, errors = command(*overrides.split())
    assert (status, advice in errors) == (2, True), errors


@pytest.mark.slow
@pytest.mark.parametrize("group", ["family", "solver"])
def test_every_parameter_that_ships_leads_to_its_key(group):
    general = OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml"))
    for path in CONF.glob(f"{group}/*.yaml"):
        block = OmegaConf.to_container(OmegaConf.load(path))
        for name in block.keys() - general.keys():
            error = unknown_key(name, general | {group: {path.stem: block}})
            assert f"did you mean {group}.{path.stem}.{name}?" in str(error)


def test_a_configuration_of_version_1_0_takes_the_newer_keys_and_help(command):
    stored = ["--config-path", ROOT / "tests/bench/report/run_version_1"]
    assert "Examples:" in command(*stored, "--help")[1]
    _, output, _ = command(*stored, "redo=auto", "include_earlier=true", "--cfg", "job")
    assert (OmegaConf.create(output).redo, OmegaConf.create(output).include_earlier) == (
        "auto",
        True,
    )


def test_a_native_parameter_reaches_the_solvers_block(command):
    override = "+solver.paper.options.gurobi.MIPFocus=2"
    status, output, _ = command("solver=paper", override, "--cfg", "job", "--resolve")
    assert (status, OmegaConf.create(output).solver.paper.options.gurobi) == (0, {"MIPFocus": 2})
