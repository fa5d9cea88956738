"""What a comparison found, in the form that the package's own tables and reports read."""

from collections.abc import Sequence

import numpy as np

from sumo_stochnode._compare.evidence import gather_evidence
from sumo_stochnode._compare.intervals import Runs
from sumo_stochnode._compare.pairs import geh, queue_pairs, total_variation, traffic_pairs
from sumo_stochnode._compare.ranking import rank
from sumo_stochnode._compare.verdicts import judge
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.places import object_array
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.tables import Columns, band_columns, stack_periods
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._sumo.probes import ProbedRun


class Findings:
    """Both sides of each measure, and the edges that disagree."""

    def __init__(
        self, result: Result, runs: Runs, probed: Sequence[ProbedRun], inputs: Sequence[FilePath]
    ) -> None:
        self.result = result
        self.inputs = list(inputs)  # edgeData files, which no output may replace
        self.measured = runs.measured
        self.pairs = traffic_pairs(result, runs)
        self.halting: Distributions | None = None  # SUMO's
        if probed:
            queues, self.halting = queue_pairs(result, [run.snapshots for run in probed])
            self.pairs |= queues
        self.ranked = rank(result, self.pairs)
        self.verdicts = judge(result, self.pairs, runs.measured, self.ranked)
        lines = zip(gather_evidence(result, runs, self.ranked), self.verdicts, strict=True)
        self.evidence = ["; ".join(filter(None, [facts, verdict.reason])) for facts, verdict in lines]

    def edge_table(self) -> Columns:
        values: Columns = {}
        for name, pair in self.pairs.items():
            values |= {f"{name}_model": pair.model, f"{name}_sumo": pair.sumo}
            if name != "queue_p95":  # a percentile of all runs pooled has no interval
                values[f"{name}_ci_low"] = pair.sumo - pair.margin
                values[f"{name}_ci_high"] = pair.sumo + pair.margin
            values[f"{name}_difference"] = pair.difference
            if name == "flow":
                values["geh"] = geh(pair.model, pair.sumo)
        if self.halting is not None:
            values["queue_distance"] = total_variation(
                contents(self.result).solution.links.halting, self.halting
            )
        values |= band_columns(contents(self.result).solution)
        ids = contents(self.result).links.ids
        table = stack_periods({"edge": ids}, contents(self.result).bounds, values)
        return {name: column[np.repeat(self.measured, len(ids))] for name, column in table.items()}

    def disagreement_table(self) -> Columns:
        edges = np.array([found.edge for found in self.ranked], np.int64)
        hours = np.diff(contents(self.result).bounds)[self.measured, None] / 3600
        table: Columns = {
            "rank": np.arange(1, len(edges) + 1),
            "edge": contents(self.result).links.ids[edges],
        }
        table["weight"] = np.array([found.weight for found in self.ranked], float)
        for name, measure, factor in (("time_loss", "time_loss", 1.0), ("vehicles", "flow", hours)):
            for side, values in zip(("model", "sumo"), self.pairs[measure], strict=False):
                table[f"{name}_{side}"] = (values[self.measured] * factor).sum(axis=0)[edges]
        sides = object_array(verdict.side for verdict in self.verdicts)
        return table | {"evidence": object_array(self.evidence), "likely_cause": sides}
