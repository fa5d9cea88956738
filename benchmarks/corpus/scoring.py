"""The model beside SUMO's mean, edge by edge."""

import json
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

import sumo_stochnode as sn
from benchmarks.bench import stored
from benchmarks.bench.cases import CASES
from benchmarks.bench.runs import Scenario
from benchmarks.corpus.mechanisms import mechanisms
from benchmarks.corpus.members import CONFIG, OVERLOADS, PERIOD, REFERENCE
from sumo_stochnode._result.result import contents

_BENCH_WEIGHT = 0.8  # of a case of the bench, against a scenario of the corpus
_FEW = 10  # vehicles, added to both sides of a ratio
_LOCKED = 3  # teleports a run, from which SUMO's seeds disagree too much for a few of them to give a mean


class Member(NamedTuple):
    """A scenario, ready to solve."""

    name: str
    held_out: bool
    graph: nx.DiGraph
    truth: np.ndarray  # (vehicles, time loss and waiting time; periods; edges)
    scale: np.ndarray | float  # by edge: the time loss that its error counts against in a fit


def load_members(folder: Path) -> list[Member]:
    """Those that SUMO does not lock, with their trips assigned by the present model."""
    members = []
    for path in sorted(folder.glob(f"*/{REFERENCE}")):
        reference = json.loads(path.read_text())
        if reference["teleports"] < _LOCKED:
            graph = sn.read_sumo(path.with_name(CONFIG))
            truth = as_array(graph, reference["cells"])
            members.append(Member(path.parent.name, reference["held_out"], graph, truth, truth[1].sum()))
    return members


def capacity_error(member: Member, folder: Path) -> float:
    """The logarithm of an overloaded approach's flow over SUMO's, in the last period."""
    approach = json.loads((folder / OVERLOADS / member.name / REFERENCE).read_text())["approach"]
    links, edge = (
        contents(sn.solve(member.graph, period=PERIOD)).solution.links,
        list(member.graph).index(approach),
    )
    ours, theirs = (links.left + links.arrived)[-1, edge], member.truth[0, -1, edge]
    return float(np.log((ours + _FEW) / (theirs + _FEW)))


def bench_members(cache: Path) -> list[Member]:
    """The bench's cases. They have the events and the overloads that the corpus lacks."""
    members = []
    for name, case in CASES.items():
        graph = sn.read_sumo(Scenario(case.sites(), cache, end=stored.END).config)
        means = stored.read_means(name, case).reindex(list(graph))
        by_load = means.time_loss.groupby(means.index.str.split(".").str[0])
        # Each load counts the same, so that overload does not drown the rest.
        scale = (by_load.transform("sum") * by_load.ngroups / _BENCH_WEIGHT).where(means.flow.notna(), np.inf)
        truth = means[["flow", "time_loss", "waiting_time"]].fillna(0).to_numpy().T[:, None]
        members.append(Member(name, False, graph, truth, scale.to_numpy()))
    return members


def as_array(graph: nx.DiGraph, cells: dict[str, list[float]]) -> np.ndarray:
    begin, position = graph.graph["begin"], {edge: number for number, edge in enumerate(graph)}
    truth = np.zeros((3, int(np.ceil((graph.graph["end"] - begin) / PERIOD)), len(graph)))
    for cell, values in cells.items():
        time, edge = cell.split(" ", 1)
        truth[:, round((float(time) - begin) / PERIOD), position[edge]] = values
    return truth


def compare(member: Member) -> pd.DataFrame:
    """A row for each edge: its time loss in the model and in SUMO, its error, and its mechanism."""
    solution = contents(sn.solve(member.graph, period=PERIOD)).solution
    ids, turns, loss = solution.link_ids, solution.turns, solution.links.time_loss
    turned = zip(turns.source, turns.target, turns.vehicles.sum(axis=0), strict=True)
    causes = mechanisms(member.graph, {(ids[source], ids[target]): count for source, target, count in turned})
    return pd.DataFrame(
        {
            "scenario": member.name,
            "held_out": member.held_out,
            "mechanism": [causes[edge] for edge in ids],
            "model": loss.sum(axis=0),
            "sumo": member.truth[1].sum(axis=0),
            "error": np.abs(loss - member.truth[1]).sum(axis=0),
        }
    )


def by_mechanism(edges: pd.DataFrame) -> pd.DataFrame:
    """Each scenario counts the same. `share` is that of all the error."""
    values = edges[["model", "sumo", "error"]].div(edges.groupby("scenario").sumo.transform("sum"), axis=0)
    sums = values.groupby(edges.mechanism).sum()
    table = {
        "share": sums.error / sums.error.sum(),
        "loss": sums.error / sums.sumo,
        "total": sums.model / sums.sumo - 1,
    }
    return pd.DataFrame(table).sort_values("share", ascending=False)


def by_scenario(edges: pd.DataFrame) -> pd.Series:
    sums = edges.groupby("scenario")[["error", "sumo"]].sum()
    return sums.error / sums.sumo
