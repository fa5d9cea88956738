"""Choosing cases on the command line."""

import argparse
from fnmatch import fnmatch

from benchmarks.bench.cases import CASES
from benchmarks.bench.cases.case import Case


def case_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, epilog=f"cases: {', '.join(CASES)}")
    parser.add_argument(
        "cases", nargs="*", default=["*"], help="names or patterns such as 'signal*' (default: all)"
    )
    return parser


def chosen_cases(parser: argparse.ArgumentParser, patterns: list[str]) -> dict[str, Case]:
    for pattern in patterns:
        if not any(fnmatch(name, pattern) for name in CASES):
            parser.error(f"no case matches {pattern!r}; --help lists them")
    return {name: case for name, case in CASES.items() if any(fnmatch(name, each) for each in patterns)}
