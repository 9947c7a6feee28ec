"""`python -m mindist_bench`, but drawing nothing, as figures are a third of a small run's time."""

import runpy
import sys
from types import SimpleNamespace

if __name__ == "__main__":
    nothing = SimpleNamespace(CAPTIONS={}, draw_figures=lambda run: ())
    sys.modules["mindist_bench.bench.report.figures"] = nothing
    runpy.run_module("mindist_bench", run_name="__main__", alter_sys=True)
