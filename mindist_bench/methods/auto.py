"""The default method."""

from mindist_bench.methods.ttc import Ttc as Auto

__all__ = ["Auto"]
