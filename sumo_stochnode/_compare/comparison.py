"""`Comparison`: what `compare` returns."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sumo_stochnode._compare.evidence import gather_evidence
from sumo_stochnode._compare.intervals import Runs
from sumo_stochnode._compare.pairs import geh, queue_pairs, side_by_side, total_variation, traffic_pairs
from sumo_stochnode._compare.ranking import rank
from sumo_stochnode._compare.scores import score
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.places import object_array
from sumo_stochnode._result.result import Result, contents, data_frame
from sumo_stochnode._result.tables import Columns, stack_periods
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath, FloatArray
from sumo_stochnode._support.wording import aligned, count_of, percent, printable, warning_lines
from sumo_stochnode.converters._sumo.probes import ProbedRun

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 5


class Comparison:
    """The model beside SUMO, edge by edge and period by period. Print it for a summary."""

    def __init__(
        self, result: Result, runs: Runs, probed: Sequence[ProbedRun] = (), *, inputs: Sequence[FilePath] = ()
    ) -> None:
        self.result = result
        self.runs = len(runs.values["left"])
        self._inputs = list(inputs)
        self._measured = runs.measured
        self._pairs = traffic_pairs(result, runs)
        self._halting: Distributions | None = None
        if probed:
            queues, self._halting = queue_pairs(result, [run.snapshots for run in probed])
            self._pairs |= queues
        self._ranked = rank(result, self._pairs)
        self._evidence = gather_evidence(result, runs, self._ranked)
        self.scores = score(self._pairs, len(self._ranked))
        self.warnings = list(dict.fromkeys([*result.warnings, *runs.warnings, *_run_warnings(runs, probed)]))

    def edges(self) -> "pd.DataFrame":
        """For each edge and period: the model, SUMO's mean with its confidence interval, the difference."""
        return data_frame(self._edge_table())

    def disagreements(self) -> "pd.DataFrame":
        """The edges that differ beyond sampling noise, the most telling first, with the evidence at hand."""
        return data_frame(self._disagreement_table())

    def halting_pmfs(self, link: Hashable) -> tuple[FloatArray, FloatArray]:
        """The model's and SUMO's distribution of halting vehicles, each as (periods, vehicles)."""
        if self._halting is None:
            raise InputError("edgeData holds no queues. Compare with `seeds` to get SUMO's distributions.")
        return side_by_side(
            contents(self.result).solution.links.halting, self._halting, contents(self.result).position(link)
        )

    def __repr__(self) -> str:
        sections = [self._score_lines(), self._disagreement_lines(), warning_lines(self.warnings)]
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    def _edge_table(self) -> Columns:
        values: Columns = {}
        for name, pair in self._pairs.items():
            values |= {f"{name}_model": pair.model, f"{name}_sumo": pair.sumo}
            if name != "queue_p95":  # a percentile of all runs pooled has no interval
                values[f"{name}_ci_low"] = pair.sumo - pair.margin
                values[f"{name}_ci_high"] = pair.sumo + pair.margin
            values[f"{name}_difference"] = pair.difference
            if name == "flow":
                values["geh"] = geh(pair.model, pair.sumo)
        if self._halting is not None:
            values["queue_distance"] = total_variation(
                contents(self.result).solution.links.halting, self._halting
            )
        ids = contents(self.result).links.ids
        table = stack_periods({"edge": ids}, contents(self.result).bounds, values)
        return {name: column[np.repeat(self._measured, len(ids))] for name, column in table.items()}

    def _disagreement_table(self) -> Columns:
        edges = np.array([found.edge for found in self._ranked], np.int64)
        hours = np.diff(contents(self.result).bounds)[self._measured, None] / 3600
        table: Columns = {
            "rank": np.arange(1, len(edges) + 1),
            "edge": contents(self.result).links.ids[edges],
        }
        table["weight"] = np.array([found.weight for found in self._ranked], float)
        for name, measure, factor in (("time_loss", "time_loss", 1.0), ("vehicles", "flow", hours)):
            for side, values in zip(("model", "sumo"), self._pairs[measure], strict=False):
                table[f"{name}_{side}"] = (values[self._measured] * factor).sum(axis=0)[edges]
        return table | {"evidence": object_array(self._evidence)}

    def _score_lines(self) -> list[str]:
        scores = self.scores
        figures = {
            "Flow error": percent(scores.flow_error),
            "GEH below 5": percent(scores.geh_share),
            "Travel time error": percent(scores.travel_time_error),
            "Time loss error": percent(scores.time_loss_error),
            "Waiting time error": percent(scores.waiting_time_error),
            "Queue error (95%)": percent(scores.queue_error),
            "Total time loss": percent(scores.time_loss_bias, sign="+"),
        }
        edges = count_of(len(contents(self.result).links.ids), "edge")
        extent = f"{edges}, {count_of(self._measured.sum(), 'period')}"
        title = f"Model {self.result.model} against {count_of(self.runs, 'SUMO run')}: {extent}"
        return [title, *aligned([row for row in figures.items() if row[1]])]

    def _disagreement_lines(self) -> list[str]:
        if not self._ranked:
            return ["No edge disagrees beyond sampling noise."]
        table = {name: column[:_LISTED] for name, column in self._disagreement_table().items()}
        rows = [
            [
                str(edge),
                f"{loss / 3600:,.2f} / {sumo_loss / 3600:,.2f} h",
                f"{count:,.0f} / {sumo_count:,.0f}",
            ]
            for _, edge, _, loss, sumo_loss, count, sumo_count, _ in zip(*table.values(), strict=True)
        ]
        lines = aligned([["edge", "time loss", "vehicles"], *rows])
        notes = ["evidence", *map(printable, table["evidence"])]
        title = f"Disagreement beyond sampling noise on {count_of(len(self._ranked), 'edge')} (model / SUMO)"
        return [title, *(f"{line}  {note}".rstrip() for line, note in zip(lines, notes, strict=True))]


def _run_warnings(runs: Runs, probed: Sequence[ProbedRun]) -> list[str]:
    warnings = []
    if len(runs.values["left"]) == 1:
        warnings.append("One SUMO run gives no confidence interval, so its noise is only estimated.")
    if absent := [name for name in ("left", "timeLoss", "waitingTime") if np.isnan(runs.values[name]).all()]:
        warnings.append(f"Not compared, because the edgeData lacks it: {', '.join(absent)}.")
    if teleports := np.nansum(runs.values["teleported"]) / len(runs.values["left"]):
        warnings.append(f"Teleports in SUMO, which clear jams that the model keeps: {teleports:,.1f} a run.")
    if probed and (never := np.mean([run.totals.never_inserted for run in probed])) >= 1:
        warnings.append(f"Vehicles that SUMO never inserted: {never:,.1f} a run.")
    return warnings
