"""The .sumocfg: which files to read, and the options that shape traffic."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._read.names.options import OPTIONS, long_name
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element, read_elements

_OTHER_FILES = {"net": "a network", "routes": "a route file", "additional": "an additional file"}
_VARIABLE = re.compile(r"\$\{(.+?)\}")


class Config:
    """SUMO's options by their long names. With no file, every option has its default."""

    def __init__(self, path: FilePath | None) -> None:
        self._folder = Path(path).parent if path is not None else Path()
        self.prefix = f"{path}: " if path is not None else ""  # of a message about the whole file
        self._options: dict[str, Element] = {}
        if path is not None:
            for name, value, element in _options_in(path):
                self._set(long_name(name), value, element)

    def _set(self, name: str, value: str, element: Element) -> None:
        if name in self._options:
            raise element.error(f"sets the option {name} again, after line {self._options[name].line}")
        value = _VARIABLE.sub(lambda match: os.environ.get(match[1], ""), value).strip()
        if value:
            self._options[name] = Element(name, {"value": value}, element.file, element.line)

    def option(self, name: str) -> Element:
        """The option as an element whose attribute `value` is absent if it is not set."""
        return self._options.get(name) or Element(name, {}, "")

    def text(self, name: str, default: str = "") -> str:
        return self.option(name).attributes.get("value", default)

    def flag(self, name: str) -> bool:
        return self.option(name).flag("value")

    def number(self, name: str, default: float, *, least: float = 0, most: float = math.inf) -> float:
        return self.option(name).number("value", default, least=least, most=most)

    def time(self, name: str, default: float, *, least: float = 0) -> float:
        return self.option(name).time("value", default, least=least)

    def items(self, name: str) -> list[str]:
        """A list splits on commas only."""
        return [item.strip() for item in self.text(name).split(",") if item.strip()]

    def paths(self, name: str) -> list[Path]:
        return [existing_file(item, self._folder, self.option(name)) for item in self.items(name)]

    def report_unmodelled(self, omissions: Omissions) -> None:
        for name, option in self._options.items():
            if not OPTIONS.class_of(name):
                omissions.add(f"The unknown option {_with_advice(name)} is ignored", option.place)
            elif OPTIONS.needs_warning(name, self.text(name)):
                omissions.add(f"The option {name} is ignored", option.place)

    @property
    def doubts(self) -> str:
        """Sentences on the unknown options, for an error that a misspelt one may have caused."""
        unknown = [option for name, option in self._options.items() if not OPTIONS.class_of(name)]
        return "".join(
            f" Line {each.line} has the unknown option {_with_advice(each.tag)}." for each in unknown[:3]
        )


def existing_file(name: str, folder: Path, named_by: Element) -> Path:
    """The file that another file names, relative to its folder."""
    for spelling in (unquote(name), name):
        path = folder / os.path.expanduser(spelling)  # noqa: PTH111 (Path raises for an unknown ~user)
        if os.path.exists(path):  # noqa: PTH110 (Path raises for a name that is too long)
            return path
    raise named_by.error(f'names the file "{name}", but there is no such file ({path})')


def _options_in(path: FilePath) -> Iterator[tuple[str, str, Element]]:
    elements = read_elements(path, with_content=True)
    root = next(elements)
    if root.tag in _OTHER_FILES:
        raise InputError(f"{root.place}: this is {_OTHER_FILES[root.tag]}, not a SUMO configuration.")
    for element in elements:
        yield from _options_under(element)


def _options_under(element: Element) -> Iterator[tuple[str, str, Element]]:
    """Any element with a value is an option. The others are sections, whose names mean nothing."""
    value = element.attributes.get("value", element.attributes.get("v", element.content or None))
    if value is not None and not element.children:
        yield element.tag, value, element
    for child in element.children:
        yield from _options_under(child)


def _with_advice(name: str) -> str:
    from difflib import get_close_matches

    meant = get_close_matches(name, [each for each in OPTIONS.classes if "*" not in each], n=1, cutoff=0.8)
    return f'{name[:80]} (is "{meant[0]}" meant?)' if meant else name[:80]
