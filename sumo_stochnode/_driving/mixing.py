"""From the graph's vehicle types, and their shares on a link or lane, to its `Fleet`."""

from itertools import chain, repeat

import networkx as nx
import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet
from sumo_stochnode._driving.traits import TRAITS, Driver, behind_another_model, driver_of, traits_of
from sumo_stochnode._support.arrays import column_sums, numbered, numbers, sums
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

_TINY = 1e-12  # Numerical: gives a mean over no vehicles a harmless value
_ANY_LANE: Attributes = {}
_NOBODY: dict[str, float] = {}


def fleet_of(graph: nx.DiGraph, links: list[Attributes]) -> Fleet:
    """The fleet of each link, from its `vehicles`; default cars where it has none."""
    return _mix(
        graph, _shares(graph, links), numbers(links, "speed", np.inf), np.full(len(links), fit.LANE_WIDTH)
    )


def fleet_of_links(graph: nx.DiGraph, links: list[Attributes]) -> Fleet:
    """The vehicles of each link, standing as closely as its `jam_density` says."""
    return _packed(fleet_of(graph, links), numbers(links, "jam_density", np.nan))


def fleet_of_lanes(graph: nx.DiGraph, links: list[Attributes], link: IntArray, position: IntArray) -> Fleet:
    """The vehicles of the lanes at `position` of `link`. A type spreads evenly over those that allow it."""
    most = position.max(initial=0) + 1
    keys, place_of = numbered(link * most + position)
    places = np.column_stack(np.divmod(keys, most))
    lanes = [(links[number].get("lanes") or [_ANY_LANE])[index] for number, index in places.tolist()]
    classes, owner = [kind["vclass"] for kind in _kinds(graph)], places[:, 0]
    rules: dict[tuple[str, ...], int] = {}
    rule = [rules.setdefault(tuple(lane.get("allow") or classes), len(rules)) for lane in lanes]
    allowed = np.array([[name in allow for name in classes] for allow in rules], float).reshape(
        -1, len(classes)
    )[rule]
    choices = np.zeros((len(links), len(classes)))
    np.add.at(choices, owner, allowed)
    # A lane that allows none of its link's types is as the link.
    shares = _shares(graph, links)[owner] * (allowed / np.maximum(choices[owner], 1.0) + _TINY)
    shares /= shares.sum(axis=1, keepdims=True)
    limit, width = numbers(links, "speed", np.inf)[owner], numbers(lanes, "width", fit.LANE_WIDTH)
    fleet = _packed(_mix(graph, shares, limit, width), numbers(links, "jam_density", np.nan)[owner])
    return Fleet(*(values[place_of] for values in fleet))


def _packed(fleet: Fleet, jam_density: FloatArray) -> Fleet:
    spacing = np.where(np.isnan(jam_density), fleet.spacing, 1 / jam_density)
    return fleet._replace(spacing=spacing, length=np.minimum(fleet.length, spacing))


def _kinds(graph: nx.DiGraph) -> list[Attributes]:
    """The default car, and then the graph's types."""
    types = graph.graph.get("vehicle_types") or {}
    return [fit.DEFAULT_CAR, *(fit.DEFAULT_CAR | kind for kind in types.values())]


def _shares(graph: nx.DiGraph, links: list[Attributes]) -> FloatArray:
    """As (links, `_kinds`)."""
    column = {name: index for index, name in enumerate(graph.graph.get("vehicle_types") or {}, start=1)}
    mixes, kinds = [link.get("vehicles") or _NOBODY for link in links], len(column) + 1
    kind = np.fromiter(map(column.get, chain.from_iterable(mixes), repeat(0)), np.int64)
    row = np.repeat(np.arange(len(links)), list(map(len, mixes)))
    given = np.fromiter(chain.from_iterable(map(dict.values, mixes)), float)
    shares = sums(row * kinds + kind, given, len(links) * kinds).reshape(-1, kinds)
    shares[shares.sum(axis=1) <= 0, 0] = 1.0
    shares /= shares.sum(axis=1, keepdims=True)
    return shares


def _mix(graph: nx.DiGraph, shares: FloatArray, limit: FloatArray, lane_width: FloatArray) -> Fleet:
    """Equation D4 of docs/driving.md. A vehicle's leader is drawn from the same shares."""
    kinds, options = _kinds(graph), graph.graph.get("sumo") or {}
    step = float(options.get("step_length") or 1.0)
    drivers = [driver_of(kind, step) for kind in kinds]
    alike = _columns([_additive(kind, driver, step) for kind, driver in zip(kinds, drivers, strict=True)])
    mean = {name: shares @ values for name, values in alike.items()}
    if (talking := shares @ [driver.model == "CACC" for driver in drivers]).any():
        pairs = zip(kinds, map(behind_another_model, drivers), strict=True)
        for name, values in _columns([_additive(*pair, step) for pair in pairs]).items():
            mean[name] += (1 - talking) * (shares @ (values - alike[name]))
    inertia, inertia_square = mean.pop("inertia"), mean.pop("inertia_square")
    spacings, spacing_of = np.unique(alike["spacing"], return_inverse=True)
    by_spacing = column_sums(spacing_of, shares, len(spacings))
    sublanes = bool(options.get("lateral_resolution"))
    fleet = Fleet(
        usual_spacing=spacings[by_spacing.argmax(axis=1)],
        usual_share=by_spacing.max(axis=1),
        accel=1 / inertia,
        accel_spread=np.sqrt(np.maximum(inertia_square / inertia**2 - 1, 0.0)),
        **mean,
        **_speeds(kinds, alike["dawdle"], shares, limit, lane_width * sublanes),
    )
    return within_bounds(fleet)


def within_bounds(fleet: Fleet) -> Fleet:
    """Vehicles do not overlap, and none eases off more than IDM."""
    return fleet._replace(
        spacing=np.maximum(fleet.spacing, fleet.length), idm_share=np.clip(fleet.idm_share, 0.0, 1.0)
    )


def _columns(rows: list[dict[str, float]]) -> dict[str, FloatArray]:
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _additive(kind: Attributes, driver: Driver, step: float) -> dict[str, float]:
    """One type's properties, each in the form whose mean over a mix is meaningful."""
    traits = traits_of(driver, step)
    return {name: traits[name] for name in TRAITS} | {
        "length": kind["length"],
        "spacing": kind["length"] + kind["min_gap"] + traits["spacing"],
        "inertia": 1 / driver.accel,
        "inertia_square": 1 / driver.accel**2,
        "decel": kind["decel"],
        "sigma": driver.sigma,
        "tau": driver.tau,
        "dawdle": driver.sigma * driver.accel / 2 * driver.step,
        "step": driver.step,
        "impatience": np.clip(driver.parameters.get("impatience", 0.0), -1.0, 1.0),
        "time_gap": driver.parameters.get("jmTimegapMinor", 1.0),
        "timidity": 1 / np.clip(driver.parameters.get("lcAssertive", 1.0), *fit.ASSERTIVE_RANGE),
    }


def _speeds(
    kinds: list[Attributes], dawdle: FloatArray, shares: FloatArray, limit: FloatArray, room: FloatArray
) -> dict[str, FloatArray]:
    """The slow types of each row apart from the others. `room` is the width that vehicles may share."""
    top, factor, dev, width = (
        numbers(kinds, name, 0.0) for name in ("max_speed", "speed_factor", "speed_dev", "width")
    )
    wished = np.minimum(top, factor * limit[:, None])
    briskest = np.minimum(np.where(shares > fit.RAREST_TYPE, wished, 0.0).max(axis=1), limit)
    slow = shares * (wished < fit.BRISK_ENOUGH * briskest[:, None])
    fast = shares - slow
    slow_share = slow.sum(axis=1)
    fast /= fast.sum(axis=1, keepdims=True)

    def among_slow(values: FloatArray) -> FloatArray:
        mean: FloatArray = ((slow * values).sum(axis=1) + _TINY) / (slow_share + _TINY)
        return mean

    own_pace = np.array([kind["vclass"] in fit.SELF_PACED for kind in kinds])
    return {
        "max_speed": 1 / (fast @ (1 / top)),
        "speed_factor": fast @ factor,
        "speed_dev": np.sqrt(np.maximum(fast @ (factor**2 + dev**2) - (fast @ factor) ** 2, 0.0)),
        "self_paced": fast @ own_pace,
        "slow_share": slow_share,
        "slow_speed": 1 / among_slow(1 / wished),
        "slow_cruise": 1 / among_slow(1 / np.maximum(wished - dawdle, wished / 2)),
        "room_to_pass": (room >= fast @ width + among_slow(width) + fit.LATERAL_GAP).astype(float),
    }
