"""Cutting a large network into regions, each of which takes several steps while it is in the cache.

A region must not get ahead of what it depends on. So whatever touches the same records as a member of a
later region joins that region from then on, and the borders creep by about a junction a step. This is the
sparse tiling of Strout, Carter and Ferrante. It changes no result.
"""

import math
from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.nearness import Neighbours
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import components, members, starts
from sumo_stochnode._support.types import FloatArray, IntArray

REGION_QUEUES = 2000  # Numerical: so many fit the cache, even after a region has grown
_FEWEST_REGIONS = 4  # Numerical: a smaller network gains nothing
SWEEP = 12  # Numerical: steps, after which the borders are set back
_BELTS = 20  # Numerical: the second corner is the far end of the middle one


class Regions(NamedTuple):
    """The region of everything that has a turn in a step, as (steps of a sweep, members)."""

    signals: IntArray
    events: IntArray
    junctions: IntArray
    links: IntArray
    number: int


class _Touches(NamedTuple):
    """Pairs of a member and the records that it reads or writes: a link's queues, or a junction's gates."""

    member: IntArray
    records: IntArray
    size: int  # of all members


def find_regions(arrays: Arrays, junctions: Junctions, junction: IntArray) -> Regions:
    """`junction` is the one at each link's end. A small network is one region, with sweeps of one step."""
    network, links, count = arrays.network, len(junction), int(junction.max(initial=-1)) + 1
    events = len(arrays.lanes.closures) + len(junctions.events.speed_changes) + len(junctions.events.blockers)
    if (number := len(network.layout.queue_link) // REGION_QUEUES) < _FEWEST_REGIONS:
        sizes = len(junctions.control.signals), events, count, links
        return Regions._make((*(np.zeros((1, size), np.int64) for size in sizes), 1))

    # The light of a crossing is a gate at no junction.
    of_gate = links + junction[network.layout.queue_link[network.layout.gate_queue]]
    of_gate = np.append(of_gate, links + count + np.arange(len(junctions.gates) - len(of_gate)))
    latest = np.zeros(
        of_gate.max() + links + count + 1, np.int64
    )  # by records: the last region to touch them
    event_touches = _touches_of_events(arrays, junctions, of_gate, links + junction)
    # Events that touch the same records must keep their order, so they stay together.
    together = components(event_touches.member, events + event_touches.records, events + len(latest))[:events]
    stages = (
        _touches_of_signals(network, junctions, of_gate, links + junction),
        event_touches._replace(member=together[event_touches.member]),
        _touches_of_junctions(network, junction),
        _Touches(np.arange(links), np.arange(links), links),
    )
    latest[links + junction] = _blocks(stages, len(latest), links, number)
    steps = [[_follow(touches, latest) for touches in stages] for _ in range(SWEEP)]
    of_signals, of_events, of_junctions, of_links = map(np.array, zip(*steps, strict=True))
    return Regions(of_signals, of_events[:, together], of_junctions, of_links, number)


def plan_visits(regions: Regions, steps: IntArray, bin_start: FloatArray) -> tuple[IntArray, IntArray]:
    """The visits that take some steps in a row, and the step of each.

    A sweep ends before the turns' shares change with the clock, since that happens everywhere at once.
    """
    if regions.number == 1:
        return np.zeros_like(steps), steps
    clock_bin = np.searchsorted(bin_start, steps + 0.5, side="right")
    depth = (np.arange(len(steps)) - np.searchsorted(clock_bin, clock_bin)) % len(regions.links)
    step, region = np.divmod(np.arange(len(steps) * regions.number), regions.number)
    order = np.lexsort((region, (steps - depth)[step]))
    return (depth[step] * regions.number + region)[order], steps[step][order]


def _follow(touches: _Touches, latest: IntArray) -> IntArray:
    """Give each member of a stage the last region to have touched its records, and note that it does."""
    region = np.zeros(touches.size, np.int64)
    np.maximum.at(region, touches.member, latest[touches.records])
    np.maximum.at(latest, touches.records, region[touches.member])
    return region


def _blocks(stages: tuple[_Touches, ...], records: int, links: int, number: int) -> IntArray:
    """By link, the region in which a sweep starts.

    The distances from two corners serve as coordinates. As the regions are numbered along both, they all
    creep the same way, and keep their size.
    """
    first = records + starts([stage.size for stage in stages])
    member = np.concatenate([own + stage.member for own, stage in zip(first, stages, strict=False)])
    neighbours = Neighbours(member, np.concatenate([stage.records for stage in stages]), first[-1])
    across = neighbours.ranks(np.argsort(-neighbours.ranks(np.arange(first[-1]))))
    midway = np.argsort(np.abs(across - np.median(across[:links])))
    belt = midway[: len(midway) // _BELTS + 1]
    belt[:] = belt[np.argsort(-neighbours.ranks(midway)[belt])]
    along = neighbours.ranks(midway)[:links]
    strip = np.argsort(np.argsort(across[:links])) * math.isqrt(number) // links
    return np.argsort(np.lexsort((along, strip))) * number // links


def _touches_of_junctions(network: Network, junction: IntArray) -> _Touches:
    links, count = len(junction), int(junction.max()) + 1
    source, target = (network.layout.queue_link[ends] for ends in network.layout.option_ends)
    own = np.arange(count)
    return _joined(count, (own, links + own), (junction, np.arange(links)), (junction[source], target))


def _touches_of_signals(
    network: Network, junctions: Junctions, of_gate: IntArray, gates_of_link: IntArray
) -> _Touches:
    control, link, gates = junctions.control, network.layout.queue_link, junctions.gates
    signals, programs, phases = control.signals, control.programs, control.phases
    signal, place = _within(signals["first_gate"], signals["last_gate"])
    gate = control.gates[place]
    row, parting = _within(gates["first_parting"][gate], gates["last_parting"][gate])
    pairs = [(signal, of_gate[gate]), (signal[row], link[control.partings["beyond"][parting]])]

    owner, program = _within(signals["program"], signals["last_program"] + 1)
    watches = np.isin(signal, owner[programs["actuated"][program] > 0]) & (
        gate < len(network.layout.gate_queue)
    )
    pairs.append((signal[watches], link[gates["queue"][gate[watches]]]))
    of_phase, phase = _within(programs["first_phase"][program], programs["last_phase"][program])
    of_detector, detector = _within(phases["first_detector"][phase], phases["last_detector"][phase])
    signal = owner[of_phase[of_detector]]
    seen, beyond = (link[control.detectors[name][detector]] for name in ("queue", "beyond"))
    return _joined(len(signals), *pairs, (signal, seen), (signal, gates_of_link[seen]), (signal, beyond))


def _touches_of_events(
    arrays: Arrays, junctions: Junctions, of_gate: IntArray, gates_of_link: IntArray
) -> _Touches:
    events, link, gates = junctions.events, arrays.network.layout.queue_link, junctions.gates
    closed, signed = link[arrays.lanes.closures["queue"]], link[events.speed_changes["queue"]]
    change, first = len(closed) + np.arange(len(signed)), len(closed) + len(signed)
    pairs = [(np.arange(len(closed)), closed), (change, signed), (change, gates_of_link[signed])]
    for name, records in (("queue", link), ("source", of_gate), ("light", of_gate)):
        blocker = np.flatnonzero(events.blockers[name] != NONE)
        pairs.append((first + blocker, records[events.blockers[name][blocker]]))
    gate, hold = _within(gates["first_hold"], gates["last_hold"])
    held = first + events.holds["blocker"][hold].astype(np.int64), of_gate[gate]
    return _joined(first + len(events.blockers), *pairs, held)


def _joined(size: int, *pairs: tuple[IntArray, IntArray]) -> _Touches:
    member, records = map(np.concatenate, zip(*pairs, strict=True))
    return _Touches(member, records, size)


def _within(first: IntArray, last: IntArray) -> tuple[IntArray, IntArray]:
    """All numbers of some ranges: each one's range, and itself."""
    return members(np.column_stack([first, last]).ravel().astype(np.int64), 2 * np.arange(len(first)))
