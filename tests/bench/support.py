"""Helpers for the tests of experiments."""

import socket
import ssl
from contextlib import nullcontext, suppress

import psutil
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from mindist_bench.bench.design.settings import Settings
from mindist_bench.bench.design.trials import Trial, make_design
from mindist_bench.bench.execution.runner import Experiment
from mindist_bench.bench.results.environment import package_versions
from mindist_bench.bench.results.rows import make_row
from mindist_bench.cli.configuration import CONF, stored_form
from tests.preloaded import preloaded_server


def resolved_config(*overrides):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        config = compose("config", list(overrides))
    return OmegaConf.to_container(config, resolve=True)


def settings_for(*overrides):
    return Settings.from_config(resolved_config(*overrides))


def run_here(*overrides, preloaded=True):
    """Runs an experiment from this process, without a report, and returns what it reused."""
    config = resolved_config(*overrides)
    experiment = Experiment(Settings.from_config(dict(config)), stored_form(config))
    with preloaded_server() if preloaded else nullcontext(), experiment.claim() as reuse:
        experiment.run(reuse, lambda row: None)
    return reuse


def planned_rows(*overrides):
    return [make_row(record) for _, record in make_design(settings_for(*overrides))]


def planned_trials(settings):
    return [
        Trial(record, case.instance, (record.solver,), package_versions())
        for case, record in make_design(settings)
    ]


def scripted_solver(act, folder="."):
    """The overrides for `tests.plugins.Scripted` alone, with its files in that folder."""
    block = f"_target_:tests.plugins.Scripted,act:{act},log:{folder}/log,gate:{folder}/gate"
    return ["~solver", f"+solver={{mine:{{{block}}}}}"]


def listening(processes):
    """The addresses at which those processes accept connections."""
    connections = [one for process in processes for one in process.net_connections("tcp")]
    return {tuple(one.laddr) for one in connections if one.status == psutil.CONN_LISTEN}


def demands_a_certificate(address):
    """Whether the server speaks TLS, and hangs up on a client that has no certificate."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    with socket.create_connection(address, timeout=30) as connection:
        try:
            secured = context.wrap_socket(connection)
        except OSError:
            return False
        # Under TLS 1.3 the refusal comes after the handshake. Dask greets a client that it admits.
        with secured, suppress(ssl.SSLError, ConnectionError):
            return not secured.recv(1)
    return True
