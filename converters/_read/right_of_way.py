"""Who yields to whom, from a junction's requests."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.footways import Footways
from sumo_stochnode.converters._xml import Element

_TAKING_TURNS = ("w", "Z")  # the link states of all-way stops and zippers


class Connection(NamedTuple):
    key: tuple[str, int, str, int]  # from link, from lane, to link, to lane
    record: Attributes  # as it stands in the graph


def add_right_of_way(junction: Element, places: Sequence[Connection | str], footways: Footways) -> None:
    """Fill in `yields_to`, `foes` and `keep_clear`. `places` are by request; a text is a crossing's id."""
    connections = [None if isinstance(each, str) else each for each in places]
    crossings = [(index, each) for index, each in enumerate(places) if isinstance(each, str)]
    requests = junction.all("request")
    if len(requests) < len(connections) - connections.count(None) and requests:
        raise junction.error(f"has {len(requests)} requests for {len(connections)} connections")
    # SUMO's drivers keep a junction clear only if someone in it yields, be it to a pedestrian.
    if not any("1" in request.text("response") for request in requests):
        for each in filter(None, connections):
            each.record["keep_clear"] = False
    for request in requests:
        index = request.integer("index", most=len(requests) - 1)
        connection = connections[index] if index < len(connections) else None
        if connection is None:
            continue
        if superiors := _marked(request, "response", connections):
            connection.record["yields_to"] = superiors
        if connection.record["state"] in _TAKING_TURNS and (foes := _marked(request, "foes", connections)):
            connection.record["foes"] = foes
        if not crossings:
            continue
        response, conflicts = _ones(request.text("response")), _ones(request.text("foes"))
        for place, crossing in crossings:
            if (yields := place in response) or place in conflicts:
                footways.conflicts.setdefault(crossing, []).append((connection.record, yields))


def _marked(request: Element, name: str, connections: Sequence[Connection | None]) -> list[list[str | int]]:
    bits = request.text(name)
    if bits.strip("01"):
        raise request.bad_value(name, "a row of 0 and 1")
    if "1" not in bits:
        return []
    return [
        list(each.key) for place in _ones(bits) if place < len(connections) and (each := connections[place])
    ]


@lru_cache(maxsize=4096)
def _ones(bits: str) -> tuple[int, ...]:
    """The rightmost bit is the first connection."""
    return tuple(place for place, bit in enumerate(reversed(bits)) if bit == "1")
