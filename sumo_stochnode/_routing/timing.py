"""The congestion that turns are timed by, kept on the graph so that it outlasts edits."""

import networkx as nx
import numpy as np

from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.tally import TravelTimes
from sumo_stochnode._support.errors import InputError

_NOTICEABLE = 1.0  # Chosen: seconds


def stored_times(graph: nx.DiGraph, network: RoadMap, period: float) -> TravelTimes:
    """The times that `store_times` left on the graph, and free flow where it left none."""
    timing = graph.graph.get("timing") or {"period": period, "links": []}
    try:
        rows = [row for row in timing["links"] if row["link"] in network.index]
        delay, entry = np.zeros((2, len(network.ids), len(rows[0]["delay"]) if rows else 1))
        for row in rows:
            delay[network.index[row["link"]]], entry[network.index[row["link"]]] = row["delay"], row["entry"]
        if not (
            timing["period"] > 0
            and delay.size
            and 0 <= np.min((delay, entry)) <= np.max((delay, entry)) < np.inf
        ):
            raise ValueError
    except (KeyError, TypeError, ValueError):
        raise InputError('The graph\'s "timing" is not as reroute wrote it. Delete it.') from None
    return TravelTimes(float(timing["period"]), delay + (network.length / network.speed)[:, None], entry)


def store_times(graph: nx.DiGraph, network: RoadMap, times: TravelTimes) -> None:
    """Record the delays of the links that have any."""
    delay = np.maximum(times.link - (network.length / network.speed)[:, None], 0.0).round(1)
    entry = times.entry.round(1)
    slow = np.flatnonzero(np.maximum(delay, entry).max(axis=1) >= _NOTICEABLE)
    rows = zip(slow.tolist(), delay[slow].tolist(), entry[slow].tolist(), strict=True)
    links = [{"link": network.ids[link], "delay": delays, "entry": waits} for link, delays, waits in rows]
    graph.graph["timing"] = {"period": times.period, "links": links}
