"""Checks of arguments that name parts of a graph, or values for them."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from sumo_stochnode._graph.rules import is_index, is_number, shown
from sumo_stochnode._support.errors import InputError

MAX_LANES = 20


def nearest(word: Any, names: Iterable[Any]) -> str:
    """The name that is most like the word."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(str(word), [str(name) for name in names], n=1, cutoff=0)), "")


def known_links(graph: nx.DiGraph, edges: Any) -> list[Hashable]:
    """One link or several as a list without repeats, once the graph is known to have them."""
    several = edges not in graph and isinstance(edges, (list, tuple, set, frozenset))
    links = list(edges) if several else [edges]
    if not links:
        raise InputError("The list of edges is empty.")
    for link in links:
        if link not in graph:
            hint = (
                "Write the id as text." if str(link) in graph else f'The nearest is "{nearest(link, graph)}".'
            )
            raise InputError(f'The network has no edge "{link}". {hint}')
    return list(dict.fromkeys(links))


def check_lane(graph: nx.DiGraph, link: Hashable, lane: Any) -> None:
    """Refuse a lane index that the link does not have."""
    count = len(graph.nodes[link].get("lanes") or [{}])
    if not (is_index(lane) and lane < count):
        raise InputError(f'Edge "{link}" has no lane {shown(lane)}. Its lanes count from 0 to {count - 1}.')


def check_number(name: str, value: Any, *, positive: bool = False) -> None:
    """Refuse what is not a finite number of at least 0, or above 0."""
    if not (is_number(value) and (value > 0 if positive else value >= 0)):
        raise InputError(
            f"{name} must be a number {'above' if positive else 'of at least'} 0, not {shown(value)}."
        )


def check_count(name: str, value: Any, *, least: int = 1, most: int = 10**6) -> None:
    """Refuse what is not a whole number in the range."""
    if not (is_index(value) and least <= value <= most):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {shown(value)}.")


def closure_window(graph: nx.DiGraph, begin: Any, end: Any) -> tuple[float, float]:
    """The times of a closure, which default to the graph's and must overlap them."""
    first, last = graph.graph.get("begin") or 0, graph.graph["end"]
    begin, end = first if begin is None else begin, last if end is None else end
    check_number("begin", begin)
    check_number("end", end)
    if max(begin, first) >= min(end, last):
        raise InputError(
            f"A closure from {begin:g} to {end:g} s covers none of the scenario, "
            f"which runs from {first:g} to {last:g} s."
        )
    return float(begin), float(end)
