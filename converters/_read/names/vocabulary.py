"""A set of names in their three classes."""

import re
from fnmatch import translate
from functools import cached_property

from sumo_stochnode.converters._xml import parse_flag, parse_time


class Vocabulary:
    """Each class is a text of names, in which `*` stands for any letters.

    An honoured name has a reader, which warns of what it only approximates. A harmless one changes no
    traffic, or only together with an ignored one. An ignored one may end in `=a|b`, the values at which it
    changes nothing. A name in full goes before a pattern, and an ignored pattern before the others.
    """

    def __init__(self, honoured: str = "", harmless: str = "", ignored: str = "") -> None:
        self._neutral = {
            name: values for name, _, values in (word.partition("=") for word in ignored.split())
        }
        self.classes = dict.fromkeys(self._neutral, "ignored")
        self.classes |= dict.fromkeys(honoured.split(), "honoured") | dict.fromkeys(
            harmless.split(), "harmless"
        )
        self.quiet = frozenset(name for name, kind in self.classes.items() if kind != "ignored")

    def class_of(self, name: str) -> str | None:
        """The name of its class, or None for a name that SUMO is not known to have."""
        return self.classes.get(self._entry(name))

    def needs_warning(self, name: str, value: str) -> bool:
        entry = self._entry(name)
        if entry in self.quiet:
            return False
        return not any(is_same(value, neutral) for neutral in self._neutral.get(entry, "").split("|"))

    def _entry(self, name: str) -> str:
        if name in self.classes:
            return name
        return next((entry for entry, pattern in self._patterns if pattern.match(name)), name)

    @cached_property
    def _patterns(self) -> list[tuple[str, re.Pattern[str]]]:
        return [(name, re.compile(translate(name))) for name in self.classes if "*" in name]


def is_same(value: str, usual: str) -> bool:
    """Whether two texts mean the same to SUMO. Any negative number equals a negative default."""
    value = value.strip()
    try:
        if usual in ("true", "false"):
            return not value or parse_flag(value) == parse_flag(usual)
        return parse_time(value) == float(usual) or max(parse_time(value), float(usual)) < 0
    except ValueError:
        return value in ("", usual)
