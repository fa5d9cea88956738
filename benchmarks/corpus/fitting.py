"""Fit the constants of `slotted/fitted.py` to the corpus, by Gauss-Newton steps on the edges' log errors."""

import re
from pathlib import Path

import numpy as np
from scipy.optimize import lsq_linear

import sumo_stochnode as sn
from benchmarks.corpus.members import END
from benchmarks.corpus.scoring import Member
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._result.result import contents

# What each constant may be. The fit is drawn towards the middle of its range.
RANGES = {
    "GAP_STRETCH": (0.7, 1.4),
    "LOOP_LAG": (-1.0, 2.0),
    "LOOP_START": (-1.5, 2.5),
    "PRESENCE_LAG": (-1.0, 2.0),
    "DELAY_BASED_LAG": (0.0, 3.0),
    "DELAYED_SHARE": (0.0, 0.6),
    "DELAYED_AFTER_JUNCTION": (0.0, 1.0),
    "GREEN_LOST": (-0.8, 0.8),
    "GREEN_SLOWING": (-0.06, 0.06),
    "WINDOW_STANDING": (0.6, 1.4),
    "WINDOW_ROLLING": (0.5, 1.8),
    "WINDOW_MARGIN": (-1.5, 1.5),
    "WINDOW_MERGING": (-2.0, 2.0),
    "WINDOW_MINOR_FOE": (-2.5, 2.5),
    "WINDOW_SLOWING_FOE": (-0.5, 1.5),
    "WINDOW_AT_SIGNAL": (-2.0, 2.0),
    "WINDOW_INSIDE": (-2.0, 2.0),
    "FOLLOW_UP": (0.85, 1.15),
    "SHORT_SPELLS": (0.0, 0.8),
    "LEAST_OPENING": (0.0, 1.4),
    "BUNCHING": (-0.8, 0.6),
    "REGULARITY": (0.0, 1.5),
    "HALTED_FOE": (0.0, 1.2),
    "QUEUE_DENSITY": (0.0, 0.95),
    "ENDLESS_QUEUE": (0.0, 2.0),
    "PATIENCE": (30.0, 250.0),
    "WAITING_FOE": (0.2, 1.0),
    "BLOCKED_FOE_MERGES": (0.0, 1.0),
    "BLOCKED_FOE_CROSSES": (0.0, 0.8),
    "CIRCLE_RELIEF": (0.0, 5.0),
    "CIRCLE_REMAINDER": (0.0, 0.7),
    "ALL_WAY_TURN": (0.05, 0.4),
    "STOPPING": (0.8, 1.15),
    "BALANCE": (0.2, 1.4),
    "DISPERSION": (0.02, 0.25),
    "CLEARING": (0.3, 1.7),
    "TIMETABLE_RANDOMNESS": (0.0, 0.8),
    "LANE_CHANGE_LENGTH": (15.0, 110.0),
    "STAY_ON_SPARE": (0.05, 1.0),
    "MOVE_TO_SPARE": (0.0, 0.04),
    "MOST_TO_SPARE": (0.0, 0.6),
    "BEHIND_TURNER": (0.0, 4.0),
    "BEHIND_TURNER_GROWTH": (0.0, 2.0),
    "CUT_IN_BEFORE": (0.0, 3.0),
    "CUT_IN_AFTER": (0.0, 3.0),
    "CROSSED": (0.0, 5.0),
    "INSERTED_AHEAD": (0.0, 8.0),
    "LANE_CHANGE_WAIT": (0.0, 20.0),
    "RESTARTING": (0.5, 2.0),
    "LOOKING": (0.7, 1.3),
    "HEAD_START": (-0.5, 1.0),
    "CROWDED_START": (0.0, 4.0),
}
# Constants that only one type of signal reads.
_SIGNAL_TYPES = {
    "LOOP": "actuated",
    "PRESENCE": "NEMA",
    "DELAY": "delay_based",
    "GAP": "actuated NEMA delay_based",
}
_PROBE = 0.08  # of a range
_PULL = 0.004  # what it costs in the mean error to be half a range from its middle
_WAITING_WEIGHT = 0.25  # of the error in waiting time, against that in time loss
_NOISE = (
    0.15  # log error below which an edge counts as in least squares, and above which as in least deviations
)
_FLOOR = 0.002  # of a scenario's loss, added to both sides before the logarithm
_WORST = 0.8  # an error from which a scenario counts only by its logarithm


def fit(members: list[Member], rounds: int, names: list[str]) -> dict[str, float]:
    """Each round takes all slopes anew, and then some steps with them. It prints the error as it falls."""
    low, high = np.array([RANGES[name] for name in names]).T
    place = (np.array([getattr(fitted, name) for name in names]) - low) / (high - low)
    truth = [member.truth[1:].sum(axis=1) / member.truth[1].sum() for member in members]

    def predict(place: np.ndarray, chosen: list[Member] = members) -> list[np.ndarray]:
        for name, value in zip(names, low + place * (high - low), strict=True):
            setattr(fitted, name, float(value))
        return [_shares(member) for member in chosen]

    present = predict(place)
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
            print(f"mean error {_cost(present, truth, np.array([0.5])):.4f}", flush=True)
    predict(place, [])
    return dict(zip(names, (low + place * (high - low)).tolist(), strict=True))


def _shares(member: Member) -> np.ndarray:
    links = contents(sn.solve(member.graph, period=END / 2)).solution.links
    return np.array([links.time_loss.sum(axis=0), links.waiting_time.sum(axis=0)]) / member.truth[1].sum()


def _reads(member: Member, name: str) -> bool:
    types = next((types for prefix, types in _SIGNAL_TYPES.items() if name.startswith(prefix)), None)
    return types is None or any(each["type"] in types for each in member.graph.graph["signals"].values())


def _logs(shares: list[np.ndarray]) -> np.ndarray:
    return np.log(np.concatenate([each.ravel() for each in shares]) + _FLOOR)


def _errors(model: list[np.ndarray], truth: list[np.ndarray]) -> np.ndarray:
    return np.array(
        [
            np.abs(ours - theirs).sum(axis=1) @ [1, _WAITING_WEIGHT]
            for ours, theirs in zip(model, truth, strict=True)
        ]
    )


def _cost(model: list[np.ndarray], truth: list[np.ndarray], place: np.ndarray) -> float:
    errors = _errors(model, truth)
    errors = np.where(errors < _WORST, errors, _WORST * (1 + np.log(np.maximum(errors, _WORST) / _WORST)))
    return errors.mean() + _PULL * ((place - 0.5) ** 2).sum()


def _step(slopes: np.ndarray, model: list, truth: list, place: np.ndarray, damping: float) -> np.ndarray:
    """Reweighted least squares within the ranges."""
    weight = np.concatenate(
        [
            ((ours + theirs) / 2 * [[1], [_WAITING_WEIGHT]]).ravel()
            for ours, theirs in zip(model, truth, strict=True)
        ]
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
