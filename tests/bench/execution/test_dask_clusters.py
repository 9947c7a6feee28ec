"""The clusters that a run starts: who can connect to them, and the size of their jobs."""

import re
import socket
from contextlib import suppress

import psutil
import pytest

from mindist_bench import InputError
from mindist_bench.bench.execution.executors import make_executor
from tests.bench.support import demands_a_certificate, listening, planned_trials, settings_for

pytest.importorskip("dask_jobqueue", reason="the dask extra is not installed")

LOCAL = ["executor=dask", "+executor.cluster={_target_:distributed.LocalCluster,n_workers:1}"]


def own_ports():
    return listening([psutil.Process(), *psutil.Process().children(recursive=True)])


def answers_http(address):
    """Dask's own ports speak first, so any port answers at once."""
    with socket.create_connection(address, timeout=30) as connection:
        connection.sendall(b"GET /health HTTP/1.0\r\n\r\n")
        with suppress(ConnectionError):
            return connection.recv(4) == b"HTTP"
    return False


def job_header(*overrides):
    from dask_jobqueue.slurm import SLURMJob

    from mindist_bench.bench.execution.clusters.client import sized

    settings = settings_for("executor=slurm", *overrides)
    options = sized(settings.executor["cluster"], settings)
    del options["_target_"], options["scheduler_options"]
    return SLURMJob("tls://127.0.0.1:8786", **options).job_header.split()


@pytest.mark.slow
def test_every_port_of_a_local_cluster_demands_a_certificate(caplog):
    settings = settings_for(*LOCAL, "solver=ttc", "agents=9", "seeds=1")
    before = own_ports()
    with make_executor(settings) as submit:
        assert submit(planned_trials(settings)[0]).result(90).status == "feasible"
        ports = own_ports() - before
        assert len(ports) == 3, "the scheduler, the nanny and the worker"
        assert all(map(demands_a_certificate, ports))
    assert "does not use TLS" not in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("no_tls", ["security:false", "protocol:tcp,processes:false"])
def test_a_user_may_turn_tls_off_and_a_dashboard_on_and_is_warned(caplog, no_tls):
    choices = f"{{{no_tls},dashboard_address:'127.0.0.1:0'}}"
    before = own_ports()
    with make_executor(settings_for(*LOCAL, f"++executor.cluster={choices}")):
        replies = [answers_http(port) for port in own_ports() - before]
        assert replies.count(True) == 1, "the scheduler's dashboard, but no worker's"
    assert re.search("scheduler at tcp://.* does not use TLS", caplog.text)


def test_the_jobs_of_another_batch_system_get_a_key_and_no_http_port(tmp_path):
    from mindist_bench.bench.execution.clusters.client import _started

    options = {"cores": 1, "memory": "1GB", "interface": "lo", "shared_temp_directory": tmp_path}
    before = own_ports()
    with _started({"_target_": "dask_jobqueue.PBSCluster", **options}) as cluster:
        (port,) = own_ports() - before
        assert demands_a_certificate(port)
        assert "--tls-key" in cluster.job_script()
        assert "--preload mindist_bench.bench.execution.clusters.security" in cluster.job_script()


@pytest.mark.parametrize(
    ("overrides", "processors", "memory", "is_too_little"),
    [
        ("", 1, "10G", False),
        ("memory_limit_mb=null", 1, "10G", False),
        ("memory_limit_mb=500 threads=4", 4, "2G", False),
        ("memory_limit_mb=30000", 1, "34G", False),
        ("threads=2 executor.cluster.cores=3", 6, "29G", False),
        ("executor.cluster.memory=20GiB executor.cluster.job_cpu=5", 5, "20G", False),
        ("executor.cluster.memory=4GiB", 1, "4G", True),
    ],
)
def test_a_job_is_as_large_as_its_trials(caplog, overrides, processors, memory, is_too_little):
    assert {f"--cpus-per-task={processors}", f"--mem={memory}"} <= set(
        job_header(*overrides.split())
    )
    assert ("may be killed" in caplog.text) == is_too_little


@pytest.mark.parametrize("key", ["memory", "cores"])
def test_a_bad_job_size_is_refused_before_anything_starts(key):
    with pytest.raises(InputError, match=rf"executor\.cluster\.{key} must be"):
        make_executor(settings_for("executor=slurm", f"executor.cluster.{key}=plenty"))
