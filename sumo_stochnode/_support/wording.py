"""Small pieces of text for terminals and files."""

import math
import re
import shlex
import sys
from collections.abc import Iterable, Sequence

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def percent(share: float, *, sign: str = "") -> str:
    """A share as a percentage, or nothing if it is not known."""
    return "" if math.isnan(share) else f"{share:{sign}z.1%}"


def seconds_text(seconds: float) -> str:
    """A time in full, with no exponent and no trailing zeros."""
    return f"{seconds:.3f}".rstrip("0").rstrip(".")


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that a terminal shows them and does not obey."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def command_line(words: Iterable[str]) -> str:
    """A command to paste into this system's shell. Both cmd.exe and PowerShell know double quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(word if re.fullmatch(r"[\w.:/\\-]+", word) else f'"{word}"' for word in words)


def xml_safe(text: str) -> str:
    """The text with a replacement mark for each character that XML cannot hold, even escaped."""
    return _NOT_IN_XML.sub("\ufffd", text)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The lines of an indented table, with the first column flush left and the others flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(["", first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])
        for first, *others in cells
    ]


def warning_lines(warnings: Iterable[str]) -> list[str]:
    return [f"Warning: {printable(warning)}" for warning in warnings]
