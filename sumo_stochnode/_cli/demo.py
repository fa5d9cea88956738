"""Run a small signalised district that comes with the package, as `run --report` would."""

import argparse
from pathlib import Path

from sumo_stochnode._cli import run
from sumo_stochnode._demo import CONFIG
from sumo_stochnode._support.wording import printable


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", default="demo-out", metavar="DIR", help="default: %(default)s")


def main(options: argparse.Namespace) -> int:
    parser = argparse.ArgumentParser()
    run.add_options(parser)
    arguments = ["-c", str(CONFIG), f"--output={options.output}", "--period", "300", "--report"]
    status = run.main(parser.parse_args(arguments))
    print(printable(f"The scenario is {CONFIG}"))
    print(f"Open {Path(options.output, 'report.html').absolute().as_uri()}")
    return status
