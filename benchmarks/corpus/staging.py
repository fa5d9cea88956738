"""Stage meetings of one driver and one foe at a real junction, in an otherwise empty SUMO."""

from itertools import count
from typing import NamedTuple

import libsumo
import numpy as np

TYPE = "car"
SHORT_HALT, LONG_HALT = 4, 20  # seconds
_LONGEST_TRIAL = 110  # steps
_REPEATS = 3  # of a trip alone, since drivers dawdle
_HELD_UP, _SLOWED = 1.2, 1.5  # seconds of delay that dawdling does not explain, standing and rolling
_NAMES = map(str, count())


class Trip(NamedTuple):
    """A vehicle's way to a junction and across it."""

    edges: tuple[str, ...]  # the last two are before the junction and after it
    lane: int
    position: float
    stands_at: tuple[str, float] | None = None  # a lane and a position; else it comes at full speed


class Windows(NamedTuple):
    """Seconds for which a foe keeps a driver from going. Before and after refer to the foe's stop line."""

    before: float  # for a driver who has just come to the line
    after: float
    rolling: float  # in all, for one who rolls up
    before_short_halt: float
    before_long_halt: float


def measure(standing: Trip, rolling: Trip, foe: Trip) -> Windows:
    """Shift the driver against the foe second by second, in the running simulation.

    Args:
        standing: The driver, at the place where it gives way.
        rolling: The same on its way there.
        foe: The foe.

    Raises:
        KeyError: If a vehicle does not get across.
    """
    foe_at_line = _alone(foe)["line"]

    def window(halt: int, furthest: float) -> tuple[float, float]:
        alone, lags = _alone(standing, halt)["across"], np.arange(int(foe_at_line) + 3)
        lags = lags[foe_at_line - lags < furthest]
        ahead = foe_at_line - lags
        delay = np.array([_trial(standing, foe, lag - halt, halt)["across"] - alone for lag in lags.tolist()])
        held = delay > np.maximum(_HELD_UP, ahead / 2)
        if not held.any():
            return np.nan, np.nan
        earliest = ahead[held].max()
        return earliest + 0.5, np.median((delay - ahead)[held & (ahead > earliest - 3)])

    alone = _alone(rolling)
    together = int(foe_at_line - alone["line"])
    delays = np.array([_trial(rolling, foe, lag)["across"] for lag in range(together - 11, together + 8)])
    slowed = (delays - alone["across"] > _SLOWED).sum()
    return Windows(*window(0, 12), slowed, window(SHORT_HALT, np.inf)[0], window(LONG_HALT, np.inf)[0])


def _alone(trip: Trip, halt: int = 0) -> dict[str, float]:
    trials = [_trial(trip, None, 0, halt) for _ in range(_REPEATS)]
    return {key: np.mean([trial[key] for trial in trials]) for key in trials[0]}


def _trial(own: Trip, foe: Trip | None, lag: int, halt: int = 0) -> dict[str, float]:
    """When a driver who starts `lag` after the foe is at the line and across, in seconds from its start."""
    vehicle, start, times, has_come = libsumo.vehicle, max(lag, 0), {}, False
    name, foe_name = next(_NAMES), next(_NAMES)
    for step in range(_LONGEST_TRIAL):
        if foe and step == max(-lag, 0):
            _insert(foe_name, foe)
        if step == start:
            _insert(name, own)
        if halt and step in (start, start + halt):
            vehicle.setSpeed(name, 0 if step == start else -1)
        libsumo.simulationStep()
        if step < start:
            continue
        road = vehicle.getRoadID(name)
        entered = step + 1 - start - min(vehicle.getLanePosition(name) / max(vehicle.getSpeed(name), 0.5), 1)
        if has_come and road != own.edges[-2]:
            times.setdefault("line", entered)
        has_come |= road == own.edges[-2]
        if road == own.edges[-1]:
            times["across"] = entered
            break
    for each in (*vehicle.getIDList(), *libsumo.simulation.getPendingVehicles()):
        vehicle.remove(each)
    return times


def _insert(name: str, trip: Trip) -> None:
    route = " ".join(trip.edges).replace(" ", "/")
    if route not in libsumo.route.getIDList():
        libsumo.route.add(route, trip.edges)
    speed = "0" if trip.stands_at else "max"
    libsumo.vehicle.add(
        name, route, TYPE, departLane=str(trip.lane), departPos=str(trip.position), departSpeed=speed
    )
    libsumo.vehicle.setLaneChangeMode(name, 0)
    libsumo.vehicle.setSpeedFactor(name, 1)
    if trip.stands_at:
        libsumo.vehicle.moveTo(name, *trip.stands_at)
