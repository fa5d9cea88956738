"""Which side a disagreement is likely to come from, by the model's band and by what the import left out."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._compare.pairs import Pair
from sumo_stochnode._compare.ranking import Disagreement
from sumo_stochnode._graph.warned import warned_links
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.types import BoolArray

MODEL, SIMULATION, NOT_MODELLED = "model", "simulation", "not modelled"
_ABOVE, _BELOW = "far above the model's band", "far below the model's band"
_REACH = 2.0  # Chosen: times the band's margins, since one figure in five misses the band itself
_OTHER_FLOW = 0.25  # Chosen: of the larger count; the model misses by more only in jams and route choice


class Verdict(NamedTuple):
    """Both are empty for a model without bands."""

    side: str
    reason: str


def judge(
    result: Result, pairs: dict[str, Pair], measured: BoolArray, ranked: list[Disagreement]
) -> list[Verdict]:
    """An edge that follows from another shares its side."""
    own, loss = contents(result), pairs["time_loss"]
    if (bands := own.solution.bands) is None:
        return [Verdict("", "")] * len(ranked)
    model, sumo, low, high = (values[measured].sum(axis=0) for values in (*loss[:2], bands.low, bands.high))
    noise = np.linalg.norm(np.nan_to_num(loss.margin[measured]), axis=0)
    is_above, is_below = (
        sumo - noise > model + _REACH * (high - model),
        sumo + noise < model - _REACH * (model - low),
    )
    flows = np.array([values[measured].sum(axis=0) for values in pairs["flow"][:2]])
    other_flow = np.abs(flows[0] - flows[1]) > _OTHER_FLOW * flows.max(axis=0)
    chooses = any(journey.get("detours") for journey in own.graph.graph.get("journeys") or ())
    warned, ids = warned_links(own.graph), own.solution.link_ids

    def verdict(edge: int) -> Verdict:
        link = ids[edge]
        onward = own.graph.adj[link] if link in own.graph else ()
        far = _ABOVE if is_above[edge] else _BELOW if is_below[edge] else ""
        if kinds := [kind for near in (link, *onward) for kind in warned.get(near, ())]:
            return Verdict(NOT_MODELLED, "; ".join(filter(None, [far, f"the import warned: {kinds[0]}"])))
        if far or (other_flow[edge] and not chooses and link not in result.cautions):
            return Verdict(SIMULATION, far)
        return Verdict("" if np.isnan(sumo[edge]) else MODEL, "")

    causes = {found.edge: found.cause for found in ranked}

    def origin(edge: int) -> int:
        while (cause := causes.get(edge)) is not None:
            edge = cause
        return edge

    return [
        verdict(found.edge) if found.cause is None else Verdict(verdict(origin(found.edge)).side, "")
        for found in ranked
    ]
