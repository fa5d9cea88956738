"""What is known about why an edge disagrees."""

from collections import Counter

import numpy as np

from sumo_stochnode._compare.intervals import Runs
from sumo_stochnode._compare.ranking import Disagreement
from sumo_stochnode._compare.sampling import mean_and_margin
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.types import BoolArray, FloatArray
from sumo_stochnode._support.wording import count_of


def gather_evidence(result: Result, runs: Runs, ranked: list[Disagreement]) -> list[str]:
    """One line for each disagreement, which is empty if nothing is known."""
    solution, ids, measured = contents(result).solution, contents(result).links.ids, runs.measured
    sumo = {name: mean_and_margin(values)[0][measured].sum(axis=0) for name, values in runs.values.items()}
    wanted = solution.entries.demand[measured].sum(axis=0)
    inserted = solution.links.departed[measured].sum(axis=0)
    expected = _entering_by_model_turns(result, measured, sumo["left"])
    kept_out = _differ(wanted, sumo["departed"]) & (wanted > sumo["departed"])
    unforeseen = _differ(wanted, sumo["departed"]) & (wanted < sumo["departed"])
    model_kept_out, rerouted = _differ(wanted, inserted), _differ(expected, sumo["entered"])
    explained = Counter(found.cause for found in ranked)

    def facts(found: Disagreement) -> list[str]:
        edge, lines = found.edge, []
        if found.cause is not None:
            lines.append(f"follows from {ids[found.cause]}")
        if explained[edge]:
            lines.append(f"explains {count_of(explained[edge], 'neighbour')}")
        if sumo["teleported"][edge] > 0:
            lines.append(f"teleports in SUMO: {sumo['teleported'][edge]:.3g} a run")
        if kept_out[edge]:
            missing = wanted[edge] - sumo["departed"][edge]
            lines.append(f"SUMO never inserted {missing:,.0f} of {wanted[edge]:,.0f} vehicles")
        if unforeseen[edge]:
            lines.append(f"SUMO inserted {sumo['departed'][edge]:,.0f} vehicles, not {wanted[edge]:,.0f}")
        if model_kept_out[edge]:
            lines.append(f"the model kept {wanted[edge] - inserted[edge]:,.0f} vehicles from entering")
        if rerouted[edge]:
            counts = f"{sumo['entered'][edge]:,.0f} vehicles turn in, not {expected[edge]:,.0f}"
            lines.append(f"different routes: in SUMO {counts}")
        return lines + [f"the model flags: {reason}" for reason in result.cautions.get(ids[edge], ())]

    return ["; ".join(facts(found)) for found in ranked]


def _entering_by_model_turns(result: Result, measured: BoolArray, sumo_left: FloatArray) -> FloatArray:
    """The vehicles that would enter each edge if SUMO's traffic upstream turned as the model's does."""
    turns, edge_count = contents(result).solution.turns, len(sumo_left)
    vehicles = turns.vehicles[measured].sum(axis=0)
    share = ratio(vehicles, np.bincount(turns.source, vehicles, edge_count).astype(float)[turns.source])
    return np.bincount(turns.target, share * sumo_left[turns.source], edge_count).astype(float)


def _differ(first: FloatArray, second: FloatArray) -> BoolArray:
    """Whether two counts differ by more than chance would make them."""
    chance = 3 * np.sqrt(np.fmax(np.fmax(first, second), 0.0))
    return np.asarray(np.abs(first - second) > np.maximum(chance, 5.0))
