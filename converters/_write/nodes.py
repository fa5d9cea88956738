"""Small helpers for writing SUMO's input files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from sumo_stochnode.converters._xml import Element, read_elements

Node = ElementTree.Element


def node(tag: str, attributes: dict[str, Any], children: Iterable[Node] = ()) -> Node:
    """An element with those of the attributes that are not None."""
    made = Node(tag, {name: _text(value) for name, value in attributes.items() if value is not None})
    made.extend(children)
    return made


def copied(element: Element) -> Node:
    """An element that was read, ready to be written."""
    return node(element.tag, element.attributes, map(copied, element.children))


def load(path: Path) -> Node:
    """A whole file, in any form that the importer reads."""
    root, *elements = read_elements(path)
    return node(root.tag, root.attributes, map(copied, elements))


def dump(root: Node, path: Path) -> None:
    ElementTree.indent(root, "    ")
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)
