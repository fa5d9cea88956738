"""What the experiments share: a batch of random designs, and the comparison of formula and SUMO."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.fleets import Mix, draw_drivers, draw_mix
from benchmarks.bench.runs import Scenario
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving


class Batch(NamedTuple):
    """The designs that go into one SUMO run."""

    count: int
    seed: int
    cache: Path
    step: float = 1.0
    drivers: str | None = None  # a key of `DRIVERS`; without one, Krauss and IDM
    span: float = 1.0  # of the experiment's usual measuring time

    def designs(self, draw: Callable[[np.random.Generator], dict]) -> pd.DataFrame:
        """A row for each design: its `name`, its vehicles as `mix`, and what `draw` gives."""
        random = np.random.default_rng(self.seed)
        rows = [
            {"name": f"d{row}", "step": self.step, "mix": self._mix(random), **draw(random)}
            for row in range(self.count)
        ]
        return pd.DataFrame(rows)

    def _mix(self, random: np.random.Generator) -> Mix:
        return draw_drivers(random, self.drivers, self.step) if self.drivers else draw_mix(random)

    def end(self, warm_up: float, usual_end: float) -> float:
        """When the run ends: a whole number of times `warm_up`."""
        return warm_up * (1 + max(round((usual_end / warm_up - 1) * self.span), 1))

    def scenario(self, sites: list[Site], end: float) -> Scenario:
        return Scenario(sites, self.cache, end=end, step=self.step)


class Check(NamedTuple):
    """One quantity by formula and in SUMO. An error counts relative to the measure plus `floor`."""

    formula: np.ndarray
    sumo: np.ndarray
    floor: float = 0.0
    weight: float = 1.0

    def errors(self) -> np.ndarray:
        return np.asarray((self.formula - self.sumo) / (np.abs(self.sumo) + self.floor))


def totals(scenario: Scenario, warm_up: float) -> pd.DataFrame:
    """Each edge's measures, summed over the time after `warm_up`."""
    data = scenario.edge_data(period=warm_up)
    return data[data.begin >= warm_up].groupby("edge").sum()


def pick(table: pd.DataFrame, measure: str, edges: pd.Series) -> np.ndarray:
    """One measure of `totals` for the given edge ids."""
    return table.loc[edges, measure].to_numpy()


def arrays(table: pd.DataFrame, *columns: str) -> list[np.ndarray]:
    return [table[column].to_numpy() for column in columns]


def draw_limit(random: np.random.Generator) -> float:
    """A speed limit in town or on a country road."""
    return float(
        random.choice([5.56, 8.33, 13.89, 16.67, 19.44, 27.78], p=[0.04, 0.16, 0.55, 0.1, 0.1, 0.05])
    )


def draw_turn(random: np.random.Generator) -> dict:
    """The limits before, in and after a junction, and the way across it."""
    limit = draw_limit(random)
    exit_limit = limit if random.random() < 0.7 else draw_limit(random)
    turn_speed, turn_length = (limit + exit_limit) / 2, random.uniform(5, 35)
    if random.random() < 0.55:
        turn_speed = min(random.uniform(3.6, 12), turn_speed)
        turn_length = turn_speed**2 / 4.5 * random.uniform(0.8, 1.6) + 1
    return {
        "limit": limit,
        "exit_limit": exit_limit,
        "turn_speed": round(turn_speed, 2),
        "turn_length": round(turn_length, 2),
    }


def cruise_seconds(
    fleet: driving.Fleet, limit: np.ndarray, length: np.ndarray | float, flow: np.ndarray | float
) -> np.ndarray:
    """The loss of one vehicle on one lane with no junction in its way."""
    return driving.cruise_loss(fleet, limit, length, 1.0, flow) * length / driving.desired_speed(fleet, limit)


def loss_within(loss: driving.Loss, length: np.ndarray) -> np.ndarray:
    """The part of the loss after a junction that falls on a next edge of this length."""
    return loss.exit * (1 - np.maximum(1 - length / loss.exit_distance, 0) ** 2)
