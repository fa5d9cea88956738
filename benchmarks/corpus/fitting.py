"""Fit the constants of `slotted/fitted.py` to many scenarios, by Gauss-Newton steps on log errors."""

import re
from pathlib import Path

import numpy as np
from scipy.optimize import lsq_linear

import sumo_stochnode as sn
from benchmarks.corpus.scoring import Member
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._result.result import contents

# What each constant may be. The fit is drawn towards the middle of its range.
RANGES = {
    "GAP_STRETCH": (0.7, 1.4),
    "LOOP_LAG": (-1.0, 2.0),
    "LOOP_START": (-1.5, 2.5),
    "HOLE_LEEWAY": (0.0, 3.0),
    "PRESENCE_LAG": (-1.0, 2.0),
    "DELAY_BASED_LAG": (0.0, 3.0),
    "DELAYED_SHARE": (0.0, 0.6),
    "DELAYED_AFTER_JUNCTION": (0.0, 1.0),
    "EVENNESS": (0.0, 1.0),
    "RED_SCATTER": (0.5, 4.0),
    "GREEN_LOST": (-0.8, 0.8),
    "PARTING": (0.4, 1.6),
    "GREEN_SLOWING": (-0.06, 0.06),
    "WINDOW_ROLLING": (0.5, 1.8),
    "WINDOW_MARGIN": (-1.5, 2.0),
    "WINDOW_AT_SIGNAL": (-2.0, 2.0),
    "NOTICE_AT_LINE": (0.0, 6.0),
    "WARY_WAIT": (0.1, 1.2),
    "WARY_WAIT_AT_STOP": (0.1, 1.0),
    "HALTING": (0.0, 1.0),
    "HALTED_START": (0.0, 3.0),
    "FAR_FOR_ALL": (0.0, 0.8),
    "RUN_UP": (0.0, 30.0),
    "SHORT_SPELLS": (0.0, 0.8),
    "LEAST_OPENING": (0.0, 1.4),
    "BUNCHING": (-0.8, 0.6),
    "PLATOONING": (0.0, 0.9),
    "REGULARITY": (0.0, 1.5),
    "HALTED_FOE": (0.0, 1.2),
    "QUEUE_GAPS": (0.2, 1.8),
    "QUEUE_AFTER": (0.5, 3.5),
    "QUEUE_DENSITY": (0.0, 0.95),
    "ENDLESS_QUEUE": (0.0, 2.0),
    "WAITING_FOE": (0.2, 1.0),
    "WAITING_FOE_AT_SIGNAL": (0.0, 1.0),
    "LET_THROUGH": (0.0, 2.0),
    "BLOCKED_FOE_MERGES": (0.0, 1.0),
    "BLOCKED_FOE_CROSSES": (0.0, 0.8),
    "CIRCLE_RELIEF": (0.0, 5.0),
    "CIRCLE_REMAINDER": (0.0, 0.7),
    "DEADLOCK": (2.0, 14.0),
    "DEADLOCK_POWER": (0.3, 2.0),
    "ALL_WAY_TURN": (0.05, 0.4),
    "STOPPING": (0.8, 1.15),
    "BALANCE": (0.2, 1.4),
    "DISPERSION": (0.02, 0.25),
    "BEHIND_SLOWER": (0.0, 1.6),
    "BEHIND_QUICKER": (0.0, 1.0),
    "CLOSING_UP": (0.0, 1.8),
    "CUTTING_IN": (0.0, 0.2),
    "CLEARING": (0.3, 1.7),
    "TIMETABLE_RANDOMNESS": (0.0, 0.8),
    "LANE_CHANGE_LENGTH": (15.0, 110.0),
    "CHANGING": (0.2, 1.0),
    "KEEP_RIGHT": (0.4, 1.0),
    "OVERFLOW": (0.0, 1.0),
    "AVOIDING": (0.0, 14.0),
    "WEAVING": (0.3, 1.0),
    "WEAVING_SHORT": (0.5, 1.7),
    "ZIPPER_FLOWING": (0.8, 0.99),
    "ZIPPER_QUEUE": (2.0, 10.0),
    "BEHIND_TURNER": (0.0, 4.0),
    "BEHIND_TURNER_GROWTH": (0.0, 2.0),
    "CUT_IN_BEFORE": (0.0, 3.0),
    "CUT_IN_AFTER": (0.0, 3.0),
    "CROSSED": (0.0, 5.0),
    "INSERTED_AHEAD": (0.0, 8.0),
    "LANE_CHANGE_WAIT": (0.0, 20.0),
    "WEAVING_WAIT": (0.0, 14.0),
    "RESTARTING": (0.5, 2.0),
    "LOOKING": (0.7, 1.3),
    "HEAD_START": (-0.5, 1.0),
    "CROWDED_START": (0.0, 4.0),
    "FOOTWAY_MARGIN": (-1.5, 2.5),
    "FOOTWAY_AT_LINE": (-2.0, 8.0),
    "BARRIER_YELLOW": (0.0, 8.0),
    "BOOTH_MARGIN": (-2.0, 1.0),
    "SQUEEZING_IN": (1.0, 7.0),
    "PARKING_SLOWING": (0.0, 1.0),
    "STOP_AHEAD": (0.3, 3.0),
    "STOP_SETTLING": (0.0, 3.0),
}
# Constants that bear only on some scenarios, by the start of their names: what one must have.
_NEEDS = {
    ("LOOP", "HOLE"): {"actuated"},
    ("PRESENCE",): {"NEMA"},
    ("DELAY",): {"delay_based"},
    ("GAP", "EVENNESS", "RED_SCATTER"): {"actuated", "NEMA", "delay_based"},
    ("GREEN", "PARTING", "WINDOW_AT_SIGNAL", "WAITING_FOE_AT", "HEAD_START"): {
        "static",
        "actuated",
        "NEMA",
        "delay_based",
    },
    ("FOOTWAY",): {"footways"},
    ("DEADLOCK",): {"right_before_left", "left_before_right"},
    ("BARRIER",): {"rail_crossing"},
    ("ZIPPER",): {"zipper"},
    ("ALL_WAY", "STOPPING", "WARY_WAIT_AT"): {"allway_stop", "priority_stop"},
    ("BOOTH", "SQUEEZING", "PARKING", "STOP_"): {"stops"},
}
_WHOLE_RUN = 1e5  # seconds
_PROBE, _STRIDE = 0.08, 0.15  # of a range
_MIDDLE = np.array([0.5])  # a place that costs nothing
_PULL = 0.001  # what it costs in the mean error to be half a range from its middle
_WEIGHTS = np.array([0.4, 1.0, 0.25])  # of the errors in flow, in time loss and in waiting time
_FLOW_POWER = 4  # flows are held to this many times finer differences than delays
_NOISE = 0.15  # log error below which an edge counts as in least squares, and above as in least deviations
_FEW_VEHICLES, _MOST_FLOW = 20, 1.4  # keep chance and locked networks from ruling the error in flow
_FLOOR = 0.002  # of a scenario's loss, added to both sides before the logarithm
_TRUSTED = 0.5  # an error up to which a scenario's slopes count in full
_WORST = 0.9  # an error from which a scenario counts only by its logarithm


def fit(members: list[Member], rounds: int, names: list[str]) -> dict[str, float]:
    """Each round takes all slopes anew, and then some steps with them. It prints the error as it falls."""
    low, high = np.array([RANGES[name] for name in names]).T
    place = (np.array([getattr(fitted, name) for name in names]) - low) / (high - low)
    truth = [_shares_of(member, member.truth.sum(axis=1)) for member in members]

    def predict(place: np.ndarray, chosen: list[Member] = members) -> list[np.ndarray]:
        for name, value in zip(names, low + place * (high - low), strict=True):
            setattr(fitted, name, float(value))
        return [_shares(member) for member in chosen]

    present = predict(place)
    print(f"mean error {_cost(present, truth, _MIDDLE):.4f}", flush=True)
    for _ in range(rounds):
        slopes = np.zeros((len(_logs(present)), len(names)))
        for number, name in enumerate(names):
            probe = np.eye(len(names))[number] * (_PROBE if place[number] < 0.5 else -_PROBE)
            moved = [
                predict(place + probe, [member])[0] if _reads(member, name) else before
                for member, before in zip(members, present, strict=True)
            ]
            slopes[:, number] = (_logs(moved) - _logs(present)) / probe[number]
        damping = 0.02
        for _ in range(6):
            step = _step(slopes, present, truth, place, damping)
            trial = predict(place + step)
            slopes += (
                np.outer(_logs(trial) - _logs(present) - slopes @ step, step) / max(step @ step, 1e-9) / 2
            )
            if _cost(trial, truth, place + step) < _cost(present, truth, place):
                place, present, damping = place + step, trial, damping / 2
            else:
                damping *= 5
            print(f"mean error {_cost(present, truth, _MIDDLE):.4f}", flush=True)
    predict(place, [])
    return dict(zip(names, (low + place * (high - low)).tolist(), strict=True))


def polish(members: list[Member], names: list[str]) -> dict[str, float]:
    """Move one constant at a time while the error falls. It suits those that few scenarios depend on."""
    for name in names:
        readers, (low, high) = [member for member in members if _reads(member, name)], RANGES[name]
        truth = [_shares_of(member, member.truth.sum(axis=1)) for member in readers]
        best, least = getattr(fitted, name), _cost(list(map(_shares, readers)), truth, _MIDDLE)
        for stride in np.array([1, -1]) * _STRIDE * (high - low):
            start = best
            while low <= best + stride <= high:
                setattr(fitted, name, float(best + stride))
                if (cost := _cost(list(map(_shares, readers)), truth, _MIDDLE)) >= least:
                    break
                best, least = float(best + stride), cost
            setattr(fitted, name, best)
            if best != start:
                break
        print(f"{name} {best:.3g}, mean error {least:.4f}", flush=True)
    return {name: getattr(fitted, name) for name in names}


def _shares(member: Member) -> np.ndarray:
    links = contents(sn.solve(member.graph, period=_WHOLE_RUN)).solution.links
    measures = np.array([links.left + links.arrived, links.time_loss, links.waiting_time])
    return _shares_of(member, measures.sum(axis=1))


def _shares_of(member: Member, totals: np.ndarray) -> np.ndarray:
    """Flow, time loss and waiting time by edge, as they count. A flow counts as much as its edge's loss."""
    flow, loss, _ = member.truth.sum(axis=1)
    ratio = np.clip((totals[0] + _FEW_VEHICLES) / (flow + _FEW_VEHICLES), 0.0, _MOST_FLOW)
    return np.array([loss * ratio**_FLOW_POWER, totals[1], totals[2]]) / member.scale


def _reads(member: Member, name: str) -> bool:
    graph = member.graph
    has = {signal["type"] for signal in graph.graph["signals"].values()} | set(graph.graph)
    has |= {name for link in graph.nodes.values() for name in (link.get("junction_type"), *link)}
    return all(needs & has for starts, needs in _NEEDS.items() if name.startswith(starts))


def _logs(shares: list[np.ndarray]) -> np.ndarray:
    return np.log(np.concatenate([each.ravel() for each in shares]) + _FLOOR)


def _errors(model: list[np.ndarray], truth: list[np.ndarray]) -> np.ndarray:
    return np.array(
        [np.abs(ours - theirs).sum(axis=1) @ _WEIGHTS for ours, theirs in zip(model, truth, strict=True)]
    )


def _cost(model: list[np.ndarray], truth: list[np.ndarray], place: np.ndarray) -> float:
    errors = _errors(model, truth)
    errors = np.where(errors < _WORST, errors, _WORST * (1 + np.log(np.maximum(errors, _WORST) / _WORST)))
    return errors.mean() + _PULL * ((place - 0.5) ** 2).sum()


def _step(slopes: np.ndarray, model: list, truth: list, place: np.ndarray, damping: float) -> np.ndarray:
    """Reweighted least squares within the ranges."""
    # A scenario that jams on one side only has wild slopes, and so counts less.
    trust = np.minimum(_TRUSTED / _errors(model, truth), 1.0) ** 2
    sides = zip(model, truth, trust, strict=True)
    weight = np.concatenate(
        [((ours + theirs) / 2 * _WEIGHTS[:, None] * each).ravel() for ours, theirs, each in sides]
    )
    residual, step, identity = _logs(model) - _logs(truth), np.zeros(len(place)), np.eye(len(place))
    for _ in range(4):
        root = np.sqrt(weight / len(model) / (2 * np.maximum(np.abs(residual + slopes @ step), _NOISE)))
        matrix = np.vstack([slopes * root[:, None], _PULL**0.5 * identity, damping**0.5 * identity])
        target = np.concatenate([-residual * root, _PULL**0.5 * (0.5 - place), 0 * place])
        step = lsq_linear(matrix, target, bounds=(-place - 1e-9, 1 - place + 1e-9), method="bvls").x
    return step


def write(values: dict[str, float]) -> None:
    """Put the values into the package's source."""
    path = Path(fitted.__file__)
    text = path.read_text(encoding="utf-8")
    for name, value in values.items():
        text = re.sub(
            rf"(?m)^{name} = \S+", f"{name} = {float(f'{value:.3g}') if abs(value) > 1e-6 else 0.0}", text
        )
    path.write_text(text, encoding="utf-8")
