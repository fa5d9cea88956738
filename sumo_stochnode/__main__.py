"""`python -m sumo_stochnode`, the same as `stochnode`."""

import sys

from sumo_stochnode._cli import console

if __name__ == "__main__":
    sys.exit(console())
