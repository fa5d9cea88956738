"""The whole fit: settings, then corrections, with a check on a run that it has not seen."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._calibrate.observations import Observations
from sumo_stochnode._calibrate.remainder import corrections, estimate
from sumo_stochnode._calibrate.settings import SettingsFit, Trial, as_fits, as_values
from sumo_stochnode._compare.intervals import prepare_between, result_between
from sumo_stochnode._graph.fit import Fits
from sumo_stochnode._result.result import contents
from sumo_stochnode._support.types import Attributes, FloatArray

_ROUNDS, _LAST_ROUNDS = 14, 4
_LAST_STRIDE = 0.3
_OTHER_TRAFFIC = 0.25  # Chosen: the error in flow from which the runs may be of another scenario


class Case(NamedTuple):
    """A scenario, and SUMO's runs of it."""

    graph: nx.DiGraph
    seen: Observations


class Fitting:
    """Settings that suit all cases, drawn towards `prior`, and the corrections of the last case.

    The cases have the same links, and may differ in signal timings and traffic.
    """

    def __init__(self, cases: Sequence[Case], prior: Fits, on_solve: Callable[[], object]) -> None:
        self._seen, self._links = [case.seen for case in cases], list(cases[-1].graph)
        self._on_solve, self._solves = on_solve, 0
        self._prepared = [prepare_between(graph, seen.bounds, "slotted", None) for graph, seen in cases]
        self._start = self._solve(as_values(self._links, prior))
        self._fit = SettingsFit(self._solve, self._prepared[-1].levers(), self._start, self._seen)
        self._best = self._fit.improved(self._start, self._seen, _ROUNDS)

    def errors_on(self, unseen: Observations) -> Attributes:
        """The error in time loss, by edge and interval, at each stage of the fit so far."""
        solution, seen, truth = self._best.solutions[-1], self._seen[-1], unseen.loss.mean(axis=0)
        stages = {
            "before": self._start.solutions[-1].links.time_loss,
            "with_settings": solution.links.time_loss,
            "after": estimate(solution.links.time_loss, seen.loss, solution, seen).mean,
        }
        return {
            name: round(float(np.abs(loss - truth)[unseen.measured].sum() / max(truth.sum(), 1.0)), 4)
            for name, loss in stages.items()
        }

    def take_in(self, seen: Observations) -> None:
        """Go on with these runs of the last case, which include the earlier ones."""
        self._seen[-1] = seen
        self._best = self._fit.improved(self._best, self._seen, _LAST_ROUNDS, _LAST_STRIDE)

    def doubts(self) -> list[str]:
        """Warnings, if the runs do not seem to be of this scenario."""
        seen, links = self._seen[-1], self._start.solutions[-1].links
        if seen.vehicles is None:
            return []
        theirs, own = seen.vehicles.mean(axis=0), (links.left + links.arrived) * seen.measured[:, None]
        if (error := np.abs((own - theirs).sum(axis=0)).sum() / max(theirs.sum(), 1.0)) < _OTHER_TRAFFIC:
            return []
        return [
            f"The flows of the model and of the runs differ by {error:.0%}, which a calibration cannot mend. "
            "Check with `compare` that they are of the same demand and routes."
        ]

    def records(self) -> tuple[Attributes, Fits]:
        """The graph's, and those of its links."""
        seen, settings = self._seen[-1], as_fits(self._links, self._best.values)
        for link, effect in zip(self._links, self._fit.effects(self._best).round(1).tolist(), strict=True):
            if link in settings:
                settings[link]["effect"] = effect
        rest = corrections(self._best.solutions[-1], seen)
        fits = {link: settings.get(link, {}) | rest.get(link, {}) for link in settings | rest}
        return {"times": seen.bounds.tolist(), "runs": len(seen.loss), "solves": self._solves}, fits

    def _solve(self, values: FloatArray) -> Trial:
        fits, solutions = as_fits(self._links, values), []
        for prepared, seen in zip(self._prepared, self._seen, strict=True):
            result = result_between(prepared.with_settings(fits), seen.bounds)
            solutions.append(contents(result).solution._replace(study=None, lanes=None))
            self._solves += 1
            self._on_solve()
        return Trial(values, solutions)
