"""`Comparison`: what `compare` returns."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sumo_stochnode._compare.findings import Findings
from sumo_stochnode._compare.intervals import Runs
from sumo_stochnode._compare.pairs import side_by_side
from sumo_stochnode._compare.scores import score
from sumo_stochnode._result.result import Result, contents, data_frame
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath, FloatArray
from sumo_stochnode._support.wording import aligned, count_of, percent, printable, warning_lines
from sumo_stochnode.converters._sumo.probes import ProbedRun

if TYPE_CHECKING:
    import pandas as pd

_LISTED = 5
_SOURCES = {  # what each measure needs of SUMO's attributes
    "flow": ("left", "arrived"),
    "travel time": ("traveltime",),
    "time loss": ("timeLoss",),
    "waiting time": ("waitingTime",),
}


class Comparison:
    """The model beside SUMO, edge by edge and period by period. Print it for a summary."""

    def __init__(
        self, result: Result, runs: Runs, probed: Sequence[ProbedRun] = (), *, inputs: Sequence[FilePath] = ()
    ) -> None:
        self.result = result
        self.runs = len(runs.values["left"])
        self.sumo_version = ", ".join(map(str, runs.releases))  # empty if the edgeData does not say
        self._findings = Findings(result, runs, probed, inputs)
        self.scores = score(self._findings.pairs, len(self._findings.ranked))
        self.warnings = list(dict.fromkeys([*result.warnings, *runs.warnings, *_run_warnings(runs, probed)]))

    def edges(self) -> "pd.DataFrame":
        """For each edge and period: the model, SUMO's mean with its confidence interval, the difference."""
        return data_frame(self._findings.edge_table())

    def disagreements(self) -> "pd.DataFrame":
        """The edges that differ beyond sampling noise, the most telling first, with the evidence at hand."""
        return data_frame(self._findings.disagreement_table())

    def halting_pmfs(self, link: Hashable) -> tuple[FloatArray, FloatArray]:
        """The model's and SUMO's distribution of halting vehicles, each as (periods, vehicles).

        Args:
            link: A node of the graph, which for a SUMO scenario is an edge's id.
        """
        if self._findings.halting is None:
            raise InputError("edgeData holds no queues. Compare with `seeds` to get SUMO's distributions.")
        return side_by_side(
            contents(self.result).solution.links.halting,
            self._findings.halting,
            contents(self.result).position(link),
        )

    def __repr__(self) -> str:
        sections = [self._score_lines(), self._disagreement_lines(), warning_lines(self.warnings)]
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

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
        extent = f"{edges}, {count_of(self._findings.measured.sum(), 'period')}"
        title = f"Model {self.result.model} against {count_of(self.runs, 'SUMO run')}: {extent}"
        title += f" (SUMO {self.sumo_version})" if self.sumo_version else ""
        return [title, *aligned([row for row in figures.items() if row[1]])]

    def _disagreement_lines(self) -> list[str]:
        if not self._findings.ranked:
            return ["No edge disagrees beyond sampling noise."]
        table = {name: column[:_LISTED] for name, column in self._findings.disagreement_table().items()}
        rows = [
            [
                str(edge),
                f"{loss / 3600:z,.2f} / {sumo_loss / 3600:z,.2f} h",
                f"{count:z,.0f} / {sumo_count:z,.0f}",
                side,
            ]
            for _, edge, _, loss, sumo_loss, count, sumo_count, _, side in zip(*table.values(), strict=True)
        ]
        lines = aligned([["edge", "time loss", "vehicles", "likely cause"], *rows])
        notes = ["evidence", *map(printable, table["evidence"])]
        edges = count_of(len(self._findings.ranked), "edge")
        title = f"Disagreement beyond sampling noise on {edges} (model / SUMO)"
        return [title, *(f"{line}  {note}".rstrip() for line, note in zip(lines, notes, strict=True))]


def findings(comparison: Comparison) -> Findings:
    """What the package's own writers and reports read from a comparison."""
    return comparison._findings


def _run_warnings(runs: Runs, probed: Sequence[ProbedRun]) -> list[str]:
    warnings = []
    if len(runs.values["left"]) == 1:
        warnings.append("One SUMO run gives no confidence interval, so its noise is only estimated.")
    lacking = {name: np.isnan(values).all(axis=(1, 2)) for name, values in runs.values.items()}
    for measure, names in _SOURCES.items():
        if absent := [name for name in names if lacking[name].any()]:
            count = int(np.any([lacking[name] for name in absent], axis=0).sum())
            where = "" if count == len(runs.values["left"]) else f" in {count_of(count, 'run')}"
            names_text = f"{' and '.join(absent)}, for the {measure}"
            warnings.append(f"Not compared{where}, because the edgeData lacks it: {names_text}.")
    if teleports := np.nansum(runs.values["teleported"]) / len(runs.values["left"]):
        warnings.append(f"Teleports in SUMO, which clear jams that the model keeps: {teleports:,.1f} a run.")
    if probed and (never := np.mean([run.totals.never_inserted for run in probed])) >= 1:
        warnings.append(f"Vehicles that SUMO never inserted: {never:,.1f} a run.")
    return warnings
