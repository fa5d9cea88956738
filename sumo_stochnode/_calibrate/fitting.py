"""The whole fit: settings, then corrections, with a check on a run that it has not seen."""

from collections.abc import Callable

import networkx as nx
import numpy as np

from sumo_stochnode._calibrate.observations import Observations
from sumo_stochnode._calibrate.remainder import corrections, estimate
from sumo_stochnode._calibrate.settings import SettingsFit, Trial, as_fits, as_values
from sumo_stochnode._compare.intervals import prepare_between, result_between
from sumo_stochnode._graph.fit import standing_fits, with_fits
from sumo_stochnode._result.result import contents
from sumo_stochnode._support.types import Attributes, FloatArray

_ROUNDS, _LAST_ROUNDS = 14, 4
_LAST_STRIDE = 0.3
_OTHER_TRAFFIC = 0.25  # Chosen: the error in flow from which the runs may be of another scenario


class Fitting:
    """It starts from the graph's own settings, if it has any, and draws the new ones towards them."""

    def __init__(self, graph: nx.DiGraph, seen: Observations, on_solve: Callable[[], object]) -> None:
        self._graph, self._seen, self._links = graph, seen, list(graph)
        self._on_solve, self._solves = on_solve, 0
        self._prepared = prepare_between(graph, seen.bounds, "slotted", None)
        self._start = self._solve(as_values(self._links, standing_fits(graph)[0]))
        self._fit = SettingsFit(self._solve, self._prepared.levers(), self._start, seen)
        self._best = self._fit.improved(self._start, seen, _ROUNDS)

    def errors_on(self, unseen: Observations) -> Attributes:
        """The error in time loss, by edge and interval, at each stage of the fit so far."""
        solution, truth = self._best.solution, unseen.loss.mean(axis=0)
        stages = {
            "before": self._start.solution.links.time_loss,
            "with_settings": solution.links.time_loss,
            "after": estimate(solution.links.time_loss, self._seen.loss, solution, self._seen).mean,
        }
        return {
            name: round(float(np.abs(loss - truth)[unseen.measured].sum() / max(truth.sum(), 1.0)), 4)
            for name, loss in stages.items()
        }

    def take_in(self, seen: Observations) -> None:
        """Go on with these runs, which include the earlier ones."""
        self._seen, self._best = seen, self._fit.improved(self._best, seen, _LAST_ROUNDS, _LAST_STRIDE)

    def doubts(self) -> list[str]:
        """Warnings, if the runs do not seem to be of this scenario."""
        seen, links = self._seen, self._start.solution.links
        if seen.vehicles is None:
            return []
        theirs, own = (
            seen.vehicles.mean(axis=0).sum(axis=0),
            (links.left + links.arrived)[seen.measured].sum(axis=0),
        )
        if (error := np.abs(own - theirs).sum() / max(theirs.sum(), 1.0)) < _OTHER_TRAFFIC:
            return []
        return [
            f"The flows of the model and of the runs differ by {error:.0%}, which a calibration cannot mend. "
            "Check with `compare` that they are of the same demand and routes."
        ]

    def calibrated(self, summary: Attributes) -> nx.DiGraph:
        """A copy of the graph with the fit. `summary` is recorded with it."""
        settings, rest = as_fits(self._links, self._best.values), corrections(self._best.solution, self._seen)
        effects = self._fit.effects(self._best).round(1)
        for link, effect in zip(self._links, effects.tolist(), strict=True):
            if link in settings:
                settings[link]["effect"] = effect
        fits = {link: settings.get(link, {}) | rest.get(link, {}) for link in settings | rest}
        extent = {"times": self._seen.bounds.tolist(), "runs": len(self._seen.loss), "solves": self._solves}
        return with_fits(self._graph, extent | summary, fits)

    def _solve(self, values: FloatArray) -> Trial:
        result = result_between(self._prepared.with_settings(as_fits(self._links, values)), self._seen.bounds)
        self._solves += 1
        self._on_solve()
        return Trial(values, contents(result).solution._replace(study=None, lanes=None))
