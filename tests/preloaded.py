"""Runs our commands in real processes that are forked from one which has the libraries loaded.

Imports are most of the time of a small experiment, and the tests run more than a hundred. A test
that sends signals, or that is about how the processes start, uses `experiment_command` instead.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from subprocess import CompletedProcess

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        *(f"mindist_bench.cli.{name}" for name in ("hydra_entry", "experiment", "commands.report")),
        *("mindist_bench.methods.milp.method", "mindist_bench.search.engines", "pyomo.environ"),
        "mindist_bench.bench.execution.server_pool",
    ]
)


def run_preloaded(program, words, environment, cwd=None, draws=False):
    """Run `mindist`, or else `python -m mindist_bench`, which draws figures only if asked."""
    words, cwd = list(map(str, words)), Path(cwd or ".").absolute()
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("stdout", "stderr")]
        arguments = program, words, dict(environment), cwd, draws, streams
        process = _CONTEXT.Process(target=_run, args=arguments)
        process.start()
        process.join()
        return CompletedProcess(words, process.exitcode, *(file.read_text() for file in streams))


def _run(program, words, environment, cwd, draws, streams):
    from mindist_bench.bench.report import publish
    from mindist_bench.cli.main import main

    for number, file in enumerate(streams, 1):
        os.dup2(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_APPEND), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    libraries = f"{sys.prefix}/lib", f"{sys.base_prefix}/lib"
    installed = [folder for folder in sys.path if folder.startswith(libraries)]
    sys.path[:] = [str(cwd), *environment["PYTHONPATH"].split(os.pathsep), *installed]
    sys.argv[:] = [program, *words]
    _forget_the_tests()
    if not draws:
        publish.draw_figures = lambda run: ()
    with preloaded_server(multiprocessing.get_context("fork")):
        if program == "mindist":
            sys.exit(main())
        runpy.run_module("mindist_bench", run_name="__main__", alter_sys=True)


def _forget_the_tests():
    for name in [name for name in sys.modules if name.startswith(("tests", "__mp_main__"))]:
        del sys.modules[name]  # A run would take them for the user's own code.


@contextmanager
def preloaded_server(context=_CONTEXT):
    """Lets a run's first fork server come from a process with the libraries, but no plug-in."""
    from mindist_bench.bench.execution import server_pool

    usual, spare = server_pool._ForkServer, _SpareServer(context)
    starts = iter([spare.start])
    server_pool._ForkServer = lambda variables: next(starts, usual)(variables)
    try:
        yield
    finally:
        server_pool._ForkServer = usual
        spare.close()


class _SpareServer:
    def __init__(self, context):
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self.connection))
        self._process.start()
        theirs.close()

    def start(self, variables):
        self.connection.send((os.environ | variables, sys.path, Path.cwd()))
        return self

    def close(self):
        self.connection.close()
        self._process.join(3)
        self._process.kill()


def _serve(connection, other_end):
    other_end.close()
    try:
        environment, sys.path[:], cwd = connection.recv()
    except EOFError:
        return
    os.chdir(cwd)
    os.setsid()
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    _forget_the_tests()
    sys.argv[1:] = [str(os.dup(connection.fileno()))]
    runpy.run_module("mindist_bench.bench.execution.fork_server", run_name="__main__")
