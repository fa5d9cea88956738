"""From the graph to the arrays of the links that traffic reaches."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph import profiles
from sumo_stochnode._models.paper.pooled import capacity
from sumo_stochnode._models.paper.pooled.roads import PooledRoads, read_roads
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray


class Schedule(NamedTuple):
    """A rate for each link that changes in steps. Each link's pieces end with one at infinite time."""

    first: IntArray  # (links + 1,) each link's first piece
    time: FloatArray  # (pieces,) seconds since the graph's begin
    rate: FloatArray  # (pieces,) vehicles a second


class PooledLinks(NamedTuple):
    """What the kernels read. A stage is a piece of `service`; the link's fractions are constant in it."""

    spaces: IntArray  # (links,) ℓ
    first_state: IntArray  # (links + 1,) where the states 0..ℓ of each link start in a flat distribution
    first_turn: IntArray  # (links + 1,) each link's first movement
    target: IntArray  # (turns,)
    demand: Schedule
    service: Schedule
    row: IntArray  # (stages,) `fraction[row[stage] + turn]` is that turn's fraction in that stage
    fraction: FloatArray
    drops: bool  # whether demand at a full link is lost


class PooledLayout(NamedTuple):
    """A network, and how it relates to the graph."""

    network: PooledLinks
    roads: PooledRoads
    reached: IntArray  # (links,) each link's index in `roads`
    signalised: BoolArray  # (links,)
    arcs: IntArray  # (the graph's movements, 2) source and target, as indices in `roads`
    arc: IntArray  # (turns,) each turn's index in `arcs`
    begin: float
    duration: float


class _Stages(NamedTuple):
    times: FloatArray
    service: FloatArray
    fractions: FloatArray  # (stages, the link's turns)


def lay_out(graph: nx.DiGraph) -> PooledLayout:
    begin, end = float(graph.graph.get("begin") or 0), float(graph.graph["end"])
    roads = read_roads(graph)
    position = {link: index for index, link in enumerate(roads.ids)}
    targets = _traffic(graph)
    order = {link: index for index, link in enumerate(targets)}
    reached = np.array([position[link] for link in targets], np.int64)
    arcs = {arc: index for index, arc in enumerate(graph.edges)}
    turns = [(link, target) for link in targets for target in targets[link]]

    stages = [_stages(graph, roads, position, link, targets[link], begin, end) for link in targets]
    first_turn = starts([len(ahead) for ahead in targets.values()])
    first_fraction = starts([stage.fractions.size for stage in stages])
    rows = [
        first_fraction[link] - first_turn[link] + stage.fractions.shape[1] * np.arange(len(stage.times) + 1)
        for link, stage in enumerate(stages)
    ]
    network = PooledLinks(
        spaces=roads.spaces[reached],
        first_state=starts(roads.spaces[reached] + 1),
        first_turn=first_turn,
        target=np.array([order[target] for _, target in turns], np.int64),
        demand=_schedule([_demand(graph.nodes[link].get("demand"), begin, end) for link in targets], begin),
        service=_schedule([(stage.times, stage.service) for stage in stages], begin),
        row=np.concatenate([np.zeros(0, np.int64), *rows]),
        fraction=np.concatenate([np.zeros(0), *(stage.fractions.ravel() for stage in stages)]),
        drops=graph.graph.get("when_full") == "drop",
    )
    return PooledLayout(
        network=network,
        roads=roads,
        reached=reached,
        signalised=np.array(
            [bool(capacity.signals_of(list(graph[link].values()))) for link in targets], bool
        ),
        arcs=np.array([(position[link], position[target]) for link, target in arcs], np.int64).reshape(-1, 2),
        arc=np.array([arcs[turn] for turn in turns], np.int64),
        begin=begin,
        duration=end - begin,
    )


def _traffic(graph: nx.DiGraph) -> dict[Hashable, list[Hashable]]:
    """The links that traffic reaches, with those that it turns into.

    Both are sorted by id, so that neither rounding nor random draws depend on the order of the graph.
    """
    targets: dict[Hashable, list[Hashable]] = {}
    pending = [link for link, demand in graph.nodes(data="demand") if _is_used(demand)]
    while pending:
        link = pending.pop()
        if link not in targets:
            used = [target for target, movement in graph[link].items() if _is_used(movement.get("fraction"))]
            targets[link] = sorted(used, key=repr)
            pending += used
    return {link: targets[link] for link in sorted(targets, key=repr)}


def _is_used(profile: profiles.Profile | None) -> bool:
    return profile is not None and profiles.peak(profile) > 0


def _times_within(changes: list[float], begin: float, end: float) -> FloatArray:
    return np.array(sorted({begin, *(time for time in changes if begin < time < end)}), float)


def _demand(profile: profiles.Profile | None, begin: float, end: float) -> tuple[FloatArray, FloatArray]:
    if profile is None:
        return np.array([begin]), np.zeros(1)
    times = _times_within(profiles.steps(profile, begin)[0].tolist(), begin, end)
    return np.append(times, end), np.append(profiles.values_at(profile, times), 0.0)


def _stages(
    graph: nx.DiGraph,
    roads: PooledRoads,
    position: dict[Hashable, int],
    link: Hashable,
    targets: list[Hashable],
    begin: float,
    end: float,
) -> _Stages:
    signals, attributes = graph.graph.get("signals") or {}, graph.nodes[link]
    movements = [graph.edges[link, target] for target in targets]
    changes = capacity.change_times(attributes, movements, signals)
    for movement in movements:
        changes += profiles.steps(movement["fraction"], begin)[0].tolist()
    times = _times_within(changes, begin, end)
    fractions = np.zeros((len(times), len(movements)))
    for column, movement in enumerate(movements):
        fractions[:, column] = profiles.values_at(movement["fraction"], times, hold_first=True)
    fractions /= np.maximum(fractions.sum(axis=1, keepdims=True), 1.0)  # rounding may leave a sum above 1
    turns = [(position[target], movement) for target, movement in zip(targets, movements, strict=True)]
    service = capacity.service_rates(
        roads, position[link], attributes, turns, signals, times=times, fractions=fractions
    )
    return _Stages(times, service, fractions)


def _schedule(pieces: list[tuple[FloatArray, FloatArray]], begin: float) -> Schedule:
    return Schedule(
        first=starts([len(times) + 1 for times, _ in pieces]),
        time=np.concatenate([np.zeros(0), *(np.append(times - begin, np.inf) for times, _ in pieces)]),
        rate=np.concatenate([np.zeros(0), *(np.append(rates, 0.0) for _, rates in pieces)]),
    )
