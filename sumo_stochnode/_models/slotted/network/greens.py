"""Which signal controls each gate, and how it lets drivers pass."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from sumo_stochnode._support.types import Attributes, FloatArray


class Greens(NamedTuple):
    """By gate, as shares of the time for which its signal lets it pass."""

    stopping: FloatArray  # in which drivers halt first
    permissive: FloatArray  # in which they slow down and give way


def controlled_gates(gate_ways: list[list[Attributes]]) -> dict[Hashable, list[tuple[int, int]]]:
    """Each signal's gates, with their places in its states."""
    controlled: dict[Hashable, list[tuple[int, int]]] = {}
    for gate, ways in enumerate(gate_ways):
        if (signal := ways[0].get("signal")) is not None:
            controlled.setdefault(signal, []).append((gate, ways[0]["signal_index"]))
    return controlled


def green_shares(signals: dict[Hashable, Attributes], gate_ways: list[list[Attributes]]) -> Greens:
    """Under the programs with which the run begins."""
    stopping, permissive = np.zeros((2, len(gate_ways)))
    for name, members in controlled_gates(gate_ways).items():
        phases = [(phase["state"], phase["duration"]) for phase in signals[name]["phases"]]
        for gate, place in members:
            lit = [(state[place], seconds) for state, seconds in phases if state[place] in "sgGoO"]
            if total := sum(seconds for _, seconds in lit):
                stopping[gate] = sum(seconds for letter, seconds in lit if letter == "s") / total
                permissive[gate] = sum(seconds for letter, seconds in lit if letter in "go") / total
    return Greens(stopping, permissive)
