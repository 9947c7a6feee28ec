"""The package's version, which the build and every run folder read."""

__version__ = "1.3.0"
