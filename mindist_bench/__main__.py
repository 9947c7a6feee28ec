"""`python -m mindist_bench +experiment=NAME` runs an experiment."""

import sys

from mindist_bench.cli.hydra_entry import main

if __name__ == "__main__":
    sys.exit(main())
