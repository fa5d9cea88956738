"""Warning, by its name, of whatever an element sets that is neither honoured nor harmless."""

from collections.abc import Container, Iterable

from sumo_stochnode.converters._read.names.elements import ATTRIBUTES, CHILDREN, CONSEQUENCES
from sumo_stochnode.converters._read.names.params import PARAMS
from sumo_stochnode.converters._read.names.vocabulary import Vocabulary
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element

MAX_UNKNOWN_NAMES = 20  # further ones share one warning

_NO_CHILDREN = Vocabulary()


class Audit:
    """Looks through elements as they are read. A signal's params may name the `lanes`."""

    def __init__(self, lanes: Container[str], omissions: Omissions) -> None:
        self._lanes = lanes
        self._omissions = omissions
        self._unknown: set[str] = set()

    def check(self, elements: Iterable[Element], parent: str) -> None:
        """`parent` is the tag that holds them; "additional" stands for every file but the network."""
        children = CHILDREN.get(parent, _NO_CHILDREN)
        for element in elements:
            tag = element.tag
            kind = children.classes.get(tag)
            if kind == "honoured":
                if not ATTRIBUTES[tag].quiet.issuperset(element.attributes):
                    self._check_attributes(element)
                if element.children:
                    self.check(element.children, tag)
            elif tag == "param":
                self._check_param(element, parent)
            elif kind == "ignored":
                self._omissions.add(CONSEQUENCES.get(tag, f"The element {tag} is ignored"), element)
            elif kind is None:
                self._add_unknown(
                    f"The element {tag[:80]}, which SUMO does not read there, is ignored", element
                )

    def _check_attributes(self, element: Element) -> None:
        names = ATTRIBUTES[element.tag]
        for name, value in element.attributes.items():
            if (
                name in names.quiet
                or name.startswith(("xmlns", "xsi:"))
                or not names.needs_warning(name, value)
            ):
                continue
            if names.class_of(name):
                self._omissions.add(f"The attribute {name} of {element.tag} is ignored", element)
            else:
                self._add_unknown(f"The unknown attribute {name[:80]} of {element.tag} is ignored", element)

    def _check_param(self, param: Element, parent: str) -> None:
        key, keys = param.attributes.get("key", ""), PARAMS.get(parent)
        if keys is None or key in keys.quiet or (parent == "tlLogic" and key in self._lanes):
            return
        if keys.needs_warning(key, param.attributes.get("value", "")):
            add = self._omissions.add if key in keys.classes else self._add_unknown
            add(f"The param {key[:80]} of {parent} is ignored", param)

    def _add_unknown(self, kind: str, where: Element) -> None:
        if len(self._unknown) < MAX_UNKNOWN_NAMES:
            self._unknown.add(kind)
        self._omissions.add(kind if kind in self._unknown else "Further unknown names are ignored", where)
