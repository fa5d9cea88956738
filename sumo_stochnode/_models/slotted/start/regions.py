"""Cutting a large network into regions, each of which takes several steps while it is in the cache.

A region must not get ahead of what it depends on. So whatever touches the same records as a member of a
later region joins that region from then on, and the borders creep by about a junction a step. This is the
sparse tiling of Strout, Carter and Ferrante. It changes no result.
"""

import math
from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.nearness import Neighbours
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.touches import Reach, Touches
from sumo_stochnode._support.arrays import components, starts
from sumo_stochnode._support.types import FloatArray, IntArray

REGION_QUEUES = 2000  # Numerical: so many fit the cache, even after a region has grown
SWEEP = 12  # Numerical: steps that a region takes in a row; then the borders are set back
_FEWEST_REGIONS = 4  # Numerical: a smaller network gains nothing
_BELT = 0.05  # Numerical: the share of a network that counts as half way across it


class Regions(NamedTuple):
    """The region of everything that has a turn in a step, as (steps of a sweep, members)."""

    signals: IntArray
    events: IntArray
    junctions: IntArray
    links: IntArray
    number: int


def find_regions(arrays: Arrays, junctions: Junctions, junction: IntArray) -> Regions:
    """`junction` is the one at each link's end. A small network is one region, with sweeps of one step."""
    events = len(arrays.lanes.closures) + len(junctions.events.speed_changes) + len(junctions.events.blockers)
    if (number := len(arrays.lanes.queues) // REGION_QUEUES) < _FEWEST_REGIONS:
        sizes = len(junctions.control.signals), events, junction.max(initial=-1) + 1, len(junction)
        return Regions._make((*(np.zeros((1, size), np.int64) for size in sizes), 1))

    reach = Reach(arrays, junctions, junction)
    # Events that touch the same records must keep their order, so they stay together.
    single = reach.of_events()
    together = components(single.member, events + single.records, events + reach.records)[:events]
    joint = single._replace(member=together[single.member])
    stages = reach.of_signals(), joint, reach.of_junctions(), reach.of_links()

    latest = np.zeros(reach.records, np.int64)  # the last region to have touched each
    latest[reach.gates_of_link] = _first_regions(stages, reach.records, len(junction), number)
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


def _follow(touches: Touches, latest: IntArray) -> IntArray:
    """Give each member of a stage the last region to have touched its records, and note that it does."""
    region = np.zeros(touches.size, np.int64)
    np.maximum.at(region, touches.member, latest[touches.records])
    np.maximum.at(latest, touches.records, region[touches.member])
    return region


def _first_regions(stages: tuple[Touches, ...], records: int, links: int, number: int) -> IntArray:
    """By link: blocks within strips. Numbered so, all creep the same way, and keep their size."""
    first = records + starts([stage.size for stage in stages])
    member = np.concatenate([own + stage.member for own, stage in zip(first[:-1], stages, strict=True)])
    neighbours = Neighbours(member, np.concatenate([stage.records for stage in stages]), first[-1])
    across, along = _coordinates(neighbours, first[-1], links)
    strip = np.argsort(np.argsort(across)) * math.isqrt(number) // links
    return np.argsort(np.lexsort((along, strip))) * number // links


def _coordinates(neighbours: Neighbours, count: int, links: int) -> tuple[IntArray, IntArray]:
    """The links' ranks by distance from a far corner, and from an end of the belt that lies half way."""
    across = neighbours.ranks(np.argsort(-neighbours.ranks(np.arange(count))))
    midway = np.argsort(np.abs(across - np.median(across[:links])))
    belt, rest = np.split(midway, [math.ceil(_BELT * count)])
    ends_first = belt[np.argsort(-neighbours.ranks(midway)[belt])]
    return across[:links], neighbours.ranks(np.append(ends_first, rest))[:links]
