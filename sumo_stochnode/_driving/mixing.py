"""From the graph's vehicle types, and their shares on a link or lane, to its `Fleet`."""

from itertools import chain, repeat

import networkx as nx
import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, take
from sumo_stochnode._driving.traits import TRAITS, Driver, behind_another_model, driver_of, traits_of
from sumo_stochnode._support.arrays import column_sums, numbered, numbers, row_sums, sums
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

_TINY = 1e-12  # Numerical: gives a mean over no vehicles a harmless value
_ANY_LANE: Attributes = {}
_NOBODY: dict[str, float] = {}


class Types:
    """The default car and a graph's vehicle types, ready to be mixed in any shares."""

    def __init__(self, graph: nx.DiGraph) -> None:
        given, options = graph.graph.get("vehicle_types") or {}, graph.graph.get("sumo") or {}
        self._column = {name: index for index, name in enumerate(given, start=1)}
        self._kinds = kinds = [fit.DEFAULT_CAR, *(fit.DEFAULT_CAR | kind for kind in given.values())]
        self._sublanes = bool(options.get("lateral_resolution"))
        step = float(options.get("step_length") or 1.0)
        drivers = [driver_of(kind, step) for kind in kinds]
        alike = [_additive(kind, driver, step) for kind, driver in zip(kinds, drivers, strict=True)]
        self._talks = np.array([driver.model == "CACC" for driver in drivers], float)
        unlike = [
            _additive(kind, behind_another_model(driver), step) if talks else own
            for kind, driver, talks, own in zip(kinds, drivers, self._talks, alike, strict=True)
        ]
        self._names = list(alike[0])
        # As (properties, types): behind a leader of its own model, and behind any other.
        self._alike, self._unlike = (
            np.array([[*row.values()] for row in rows]).T for rows in (alike, unlike)
        )

    def of_links(self, links: list[Attributes]) -> Fleet:
        """From each link's `vehicles`, or default cars. They stand as closely as its `jam_density` says."""
        limit, width = numbers(links, "speed", np.inf), np.full(len(links), fit.LANE_WIDTH)
        return self._mix(self._shares(links), limit, width, numbers(links, "jam_density", np.nan))

    def sizes(self, links: list[Attributes]) -> tuple[FloatArray, FloatArray]:
        """The `length` and the `spacing` of `of_links`, which are quicker without the rest."""
        mean = self._means(self._shares(links), ["length", "spacing"])
        return _packed(mean["length"], mean["spacing"], numbers(links, "jam_density", np.nan))

    def of_lanes(self, links: list[Attributes], link: IntArray, position: IntArray) -> Fleet:
        """The lanes at `position` of `link`. A type spreads evenly over those that allow it."""
        most = position.max(initial=0) + 1
        keys, place_of = numbered(link * most + position)
        owner, index = np.divmod(keys, most)
        places = zip(owner.tolist(), index.tolist(), strict=True)
        lanes = [(links[number].get("lanes") or [_ANY_LANE])[own] for number, own in places]
        classes = [kind["vclass"] for kind in self._kinds]
        rules: dict[tuple[str, ...], int] = {}
        rule = [rules.setdefault(tuple(lane.get("allow") or ()), len(rules)) for lane in lanes]
        allowed = np.array([[name in (allow or classes) for name in classes] for allow in rules], float)
        allowed = allowed.reshape(-1, len(classes))[rule]
        choices = row_sums(owner, allowed, len(links))
        # A lane that allows none of its link's types is as the link.
        shares = self._shares(links)[owner] * (allowed / np.maximum(choices[owner], 1.0) + _TINY)
        shares /= shares.sum(axis=1, keepdims=True)
        limit, width = numbers(links, "speed", np.inf)[owner], numbers(lanes, "width", fit.LANE_WIDTH)
        return take(self._mix(shares, limit, width, numbers(links, "jam_density", np.nan)[owner]), place_of)

    def _shares(self, links: list[Attributes]) -> FloatArray:
        """As (links, types)."""
        mixes, kinds = [link.get("vehicles") or _NOBODY for link in links], len(self._kinds)
        kind = np.fromiter(map(self._column.get, chain.from_iterable(mixes), repeat(0)), np.int64)
        row = np.repeat(np.arange(len(links)), list(map(len, mixes)))
        given = np.fromiter(chain.from_iterable(map(dict.values, mixes)), float)
        shares = sums(row * kinds + kind, given, len(links) * kinds).reshape(-1, kinds)
        shares[shares.sum(axis=1) <= 0, 0] = 1.0
        shares /= shares.sum(axis=1, keepdims=True)
        return shares

    def _means(self, shares: FloatArray, names: list[str]) -> dict[str, FloatArray]:
        """A vehicle's leader is drawn from the same shares."""
        rows = list(map(self._names.index, names))
        means = self._alike[rows] @ shares.T
        if (talking := shares @ self._talks).any():
            means += (1 - talking) * ((self._unlike - self._alike)[rows] @ shares.T)
        return dict(zip(names, means, strict=True))

    def _mix(
        self, shares: FloatArray, limit: FloatArray, width: FloatArray, jam_density: FloatArray
    ) -> Fleet:
        """Equation D4 of docs/driving.md."""
        mean, own = self._means(shares, self._names), dict(zip(self._names, self._alike, strict=True))
        inertia, inertia_square = mean.pop("inertia"), mean.pop("inertia_square")
        spacings, spacing_of = np.unique(own["spacing"], return_inverse=True)
        by_spacing = column_sums(spacing_of, shares, len(spacings))
        mean["length"], mean["spacing"] = _packed(mean["length"], mean["spacing"], jam_density)
        fleet = Fleet(
            usual_spacing=spacings[by_spacing.argmax(axis=1)],
            usual_share=by_spacing.max(axis=1),
            accel=1 / inertia,
            accel_spread=np.sqrt(np.maximum(inertia_square / inertia**2 - 1, 0.0)),
            **mean,
            **_speeds(self._kinds, own["dawdle"], shares, limit, width * self._sublanes),
        )
        return within_bounds(fleet)


def fleet_of(graph: nx.DiGraph, links: list[Attributes]) -> Fleet:
    """The fleet of each of some links of a graph."""
    return Types(graph).of_links(links)


def _packed(
    length: FloatArray, spacing: FloatArray, jam_density: FloatArray
) -> tuple[FloatArray, FloatArray]:
    spacing = np.where(np.isnan(jam_density), np.maximum(spacing, length), 1 / jam_density)
    return np.minimum(length, spacing), spacing


def within_bounds(fleet: Fleet) -> Fleet:
    """Vehicles do not overlap, and none eases off more than IDM."""
    return fleet._replace(
        spacing=np.maximum(fleet.spacing, fleet.length), idm_share=np.clip(fleet.idm_share, 0.0, 1.0)
    )


def _additive(kind: Attributes, driver: Driver, step: float) -> dict[str, float]:
    """One type's properties, each in the form whose mean over a mix is meaningful."""
    traits, (least, most) = traits_of(driver, step), fit.ASSERTIVE_RANGE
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
        "impatience": min(max(driver.parameters.get("impatience", 0.0), -1.0), 1.0),
        "time_gap": driver.parameters.get("jmTimegapMinor", 1.0),
        "timidity": 1 / min(max(driver.parameters.get("lcAssertive", 1.0), least), most),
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
