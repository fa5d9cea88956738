"""The `stochnode` command: it parses, calls one function of the package, and prints.

Each command is a module with a docstring for `--help`, `add_options(parser)` and `main(options) -> int`.
Heavy libraries are imported inside `main`, so that `--help` needs none.
"""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from sumo_stochnode._cli.compiling import announcing_compilation
from sumo_stochnode._support.errors import StochnodeError
from sumo_stochnode._support.wording import printable

COMMANDS = (
    "demo",
    "run",
    "convert",
    "screen",
    "compare",
    "calibrate",
    "optimize",
)

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141
_BY_SIGNAL = 128  # plus the signal's number


def console() -> int:
    """`main` for a process of its own, which may tune the interpreter."""
    # Imports and graphs are many objects that stay alive. Collecting among them, and at exit, only costs.
    gc.set_threshold(100_000, 20, 100)
    # The matrices are small, and BLAS's idle threads would spin on the cores that the time loop needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (
            hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL
        ):  # not under nohup
            signal.signal(getattr(signal, name), _stop)
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CLOSED_PIPE
    gc.freeze()
    return status


def _stop(number: int, frame: object) -> None:
    """Leave as on Ctrl-C, through the code that ends workers and removes scratch files."""
    signal.signal(number, signal.SIG_DFL)  # a second one ends the process at once
    raise SystemExit(_BY_SIGNAL + number)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    options = build_parser().parse_args(arguments)
    try:
        with announcing_compilation():
            return int(options.main(options))
    except StochnodeError as error:
        print("Error:", "\n".join(map(printable, str(error).split("\n"))), file=sys.stderr)
        return _BAD_INPUT
    except MemoryError:
        print("Error: out of memory. Try a shorter time window or a longer --period.", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return _INTERRUPTED


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochnode",
        description="Queue distributions and edge statistics for SUMO scenarios, in one deterministic pass.",
        epilog="Start with `stochnode demo`. `stochnode COMMAND --help` lists a command's options.",
    )
    parser.add_argument("-V", "--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"{__name__}.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=module.__doc__, allow_abbrev=False)
        module.add_options(command)
        command.set_defaults(main=module.main)
    return parser


class _ShowVersion(argparse.Action):
    """Looks the version up only when asked, because that takes longer than the rest of `--help`."""

    def __call__(self, parser: argparse.ArgumentParser, *unused: object) -> None:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print("stochnode", version("sumo-stochnode"))
        except PackageNotFoundError:
            print("stochnode, from a checkout that is not installed")
        parser.exit()
