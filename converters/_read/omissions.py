"""Counting what an import leaves out or approximates: one warning for each kind."""

from sumo_stochnode.converters._xml import Element


class Omissions:
    """The kinds met so far, each with its count and the first place at which it occurred."""

    def __init__(self) -> None:
        self._counts: dict[str, float] = {}
        self._first: dict[str, str] = {}

    def add(self, kind: str, where: Element | str, count: float = 1) -> None:
        """`kind` is a sentence without its full stop, such as "Rerouters are not modelled"."""
        if kind not in self._counts:
            self._counts[kind] = 0
            self._first[kind] = where if isinstance(where, str) else where.source
        self._counts[kind] += count

    def sentences(self) -> list[str]:
        return [
            f"{kind}: {max(1, round(count))} (first: {self._first[kind]})."
            for kind, count in self._counts.items()
        ]
