"""A stream of XML elements that know their file and line, and check their own attributes."""

import math
from collections.abc import Collection, Iterator
from xml.parsers import expat

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.text import text_blocks
from sumo_stochnode._support.types import FilePath

MAX_DEPTH = 64
MAX_DESCENDANTS = 200_000  # of one element that is held whole, such as a route distribution
MAX_ELEMENT_CHARACTERS = 64 << 20  # of one element with its children, or of one comment
MAX_MAGNITUDE = 1e15  # about where SUMO's clock, in milliseconds, overflows

_ENDS_EARLY = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
_INDICES: dict[str | None, int] = {str(index): index for index in range(256)}  # most of a network's numbers
_CLOCK_UNITS = (1, 60, 3600, 86400)
_TRUE = ("true", "1", "yes", "on", "x", "t")
_FALSE = ("false", "0", "no", "off", "-", "f")


def parse_number(text: str) -> float:
    """A finite number. Raises ValueError."""
    value = float(text)
    if not -MAX_MAGNITUDE <= value <= MAX_MAGNITUDE or "_" in text:
        raise ValueError(text)
    return value


def parse_time(text: str) -> float:
    """Seconds from SUMO's forms of a time: seconds, H:M:S or D:H:M:S. Raises ValueError."""
    if ":" not in text:
        return parse_number(text)
    parts = text.split(":")
    if len(parts) not in (3, 4):
        raise ValueError(text)
    return sum(parse_number(part) * unit for part, unit in zip(reversed(parts), _CLOCK_UNITS, strict=False))


def parse_flag(text: str) -> bool:
    """One of SUMO's spellings of true and false. Raises ValueError."""
    word = text.strip().lower()
    if word not in _TRUE + _FALSE:
        raise ValueError(text)
    return word in _TRUE


class Element:
    """An XML element. The getters raise InputError for a bad value, or a missing one with no default."""

    __slots__ = ("attributes", "children", "content", "file", "line", "parent", "tag")

    def __init__(
        self, tag: str, attributes: dict[str, str], file: str, line: int = 0, parent: "Element | None" = None
    ) -> None:
        self.tag = tag
        self.attributes = attributes
        self.file = file
        self.line = line
        self.parent = parent
        self.children: list[Element] = []
        self.content = ""

    @property
    def place(self) -> str:
        """Such as `city.rou.xml, line 212`."""
        return f"{self.file}, line {self.line}" if self.line else self.file

    @property
    def label(self) -> str:
        """Such as `flow "f7"`, or `stop of flow "f7"` for an element with no id."""
        if "id" in self.attributes:
            return f'{self.tag} "{self.attributes["id"]}"'
        if self.parent and self.parent.parent:
            return f"{self.tag} of {self.parent.label}"
        return self.tag

    @property
    def source(self) -> str:
        """The place and the label, as a message starts with them."""
        return f"{self.place}: {self.label}"

    def error(self, problem: str) -> InputError:
        """An error whose sentence starts with this element and goes on with `problem`."""
        return InputError(f"{self.source} {problem}.")

    def bad_value(self, name: str, expected: str) -> InputError:
        return self.error(f'has {name}="{self.attributes[name][:80]}", which must be {expected}')

    def without_children(self) -> "Element":
        return Element(self.tag, self.attributes, self.file, self.line, self.parent)

    def all(self, tag: str) -> "list[Element]":
        return [child for child in self.children if child.tag == tag]

    def text(self, name: str) -> str:
        try:
            return self.attributes[name]
        except KeyError:
            raise self.error(f'lacks the attribute "{name}"') from None

    def words(self, name: str) -> list[str]:
        return self.attributes.get(name, "").split()

    def number(
        self, name: str, default: float | None = None, *, least: float = 0, most: float = math.inf
    ) -> float:
        if (text := self.attributes.get(name)) is None:
            if default is not None:
                return default
            text = self.text(name)
        try:
            value = parse_number(text)
        except ValueError:
            raise self.bad_value(name, f"a finite number, within the limit of {MAX_MAGNITUDE:g}") from None
        if not least <= value <= most:
            bounds = f"at least {least:g}" if value < least else f"at most {most:g}"
            raise self.bad_value(name, bounds)
        return value

    def positive(self, name: str, default: float | None = None, *, most: float = math.inf) -> float:
        value = self.number(name, default, least=-math.inf, most=most)
        if value <= 0:
            raise self.bad_value(name, "above 0")
        return value

    def integer(
        self, name: str, default: int | None = None, *, least: float = 0, most: float = math.inf
    ) -> int:
        if (index := _INDICES.get(self.attributes.get(name))) is not None and least <= index <= most:
            return index
        value = self.number(name, default, least=least, most=most)
        if value % 1:
            raise self.bad_value(name, "a whole number")
        return int(value)

    def time(self, name: str, default: float | None = None, *, least: float = 0) -> float:
        if default is not None and name not in self.attributes:
            return default
        text = self.text(name)
        try:
            value = parse_time(text)
        except ValueError:
            raise self.bad_value(name, "a finite time in seconds, H:M:S or D:H:M:S") from None
        if value < least:
            raise self.bad_value(name, f"at least {least:g}")
        return value

    def flag(self, name: str, default: bool = False) -> bool:
        if name not in self.attributes:
            return default
        try:
            return parse_flag(self.attributes[name])
        except ValueError:
            raise self.bad_value(name, "true or false") from None


def read_elements(
    path: FilePath, *, containers: Collection[str] = (), with_content: bool = False
) -> Iterator[Element]:
    """Yield the root, then each of its children complete with their own, in little memory.

    A child whose tag is in `containers` is treated like the root: it comes empty, and its children follow
    one by one with it as their `parent`. Entities are refused, and nothing but `path` is opened.
    """
    builder = _Builder(str(path), containers, with_content)
    waiting = ""
    unfinished = 0  # characters since the last complete element
    for block in text_blocks(path):
        waiting += block if unfinished or builder.started else _without_leading_space(block)
        # Expat rescans an unfinished token on each call, so feed it in doubling portions.
        if len(waiting) < min(unfinished, MAX_ELEMENT_CHARACTERS - unfinished):
            continue
        elements = builder.feed(waiting)
        unfinished = 0 if elements else unfinished + len(waiting)
        waiting = ""
        if unfinished > MAX_ELEMENT_CHARACTERS:
            raise builder.error(f"an element is longer than the limit of {MAX_ELEMENT_CHARACTERS >> 20} MiB")
        yield from elements
    yield from builder.feed(waiting, final=True)


def _without_leading_space(text: str) -> str:
    """XML forbids blank lines before its declaration, but they come with pasting and do no harm."""
    stripped = text.lstrip()
    if not stripped.startswith("<?xml"):
        return text
    declaration, mark, rest = stripped.partition("?>")
    return declaration + mark + text[: len(text) - len(stripped)] + rest


class _Builder:
    """Turns expat's events into elements."""

    def __init__(self, file: str, containers: Collection[str], with_content: bool) -> None:
        self.started = False
        self._file = file
        self._containers = containers
        self._open: list[Element] = []
        self._streamed = 0  # how many of the open elements are the root or containers
        self._held = 0
        self._complete: list[Element] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.StartDoctypeDeclHandler = self._check_doctype
        if with_content:
            self._parser.CharacterDataHandler = self._add_content

    def feed(self, text: str, *, final: bool = False) -> list[Element]:
        try:
            self._parser.Parse(text.encode(errors="surrogatepass"), final)
        except expat.ExpatError as error:
            problem = expat.ErrorString(error.code)
            if problem not in _ENDS_EARLY:
                raise self.error(f"this is not valid XML: {problem}") from None
            inside = f"inside <{self._open[-1].tag}>" if self._open else "or empty"
            raise self.error(f"the file is cut short {inside}") from None
        complete, self._complete = self._complete, []
        return complete

    def error(self, problem: str) -> InputError:
        return InputError(f"{self._file}, line {self._parser.CurrentLineNumber}: {problem}.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        opened = self._open
        depth = len(opened)
        element = Element(tag, attributes, self._file, self._parser.CurrentLineNumber)
        if depth > MAX_DEPTH:
            raise self.error(f"elements are nested deeper than the limit of {MAX_DEPTH}")
        if depth > self._streamed:
            # Children point to a childless copy of their parent: a cycle would wait for the collector.
            siblings = opened[-1].children
            element.parent = siblings[0].parent if siblings else opened[-1].without_children()
            siblings.append(element)
            self._held += 1
            if self._held > MAX_DESCENDANTS:
                raise opened[self._streamed].error(f"holds more elements than the limit of {MAX_DESCENDANTS}")
        else:
            element.parent = opened[-1] if depth else None
            if not depth or tag in self._containers:
                self.started = True
                self._streamed += 1
                self._complete.append(element)
        opened.append(element)

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        depth = len(self._open)
        if depth == self._streamed:
            self._held = 0
            self._complete.append(element)
        elif depth < self._streamed:
            self._streamed = depth

    def _add_content(self, text: str) -> None:
        if not text.isspace():
            self._open[-1].content += text

    def _check_doctype(self, name: str, system: str | None, public: str | None, has_subset: int) -> None:
        if system or has_subset:
            raise self.error("a DOCTYPE can define XML entities, which are never expanded here. Remove it")
