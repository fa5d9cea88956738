"""A seeded mix of what-if variants for any scenario, which the two screening benchmarks share.

The choice depends on the scenario alone, never on a model's results. No variant strands demand, since
both sides of a comparison would get the same charge for it, and agree for nothing.
"""

import json
import random
from collections import Counter
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import networkx as nx

from sumo_stochnode import edits
from sumo_stochnode._graph.relaning import general_lanes

BUSIEST = 40  # edges that variants may pick from
ATTEMPTS = 60


class Ideas:
    """Each method returns one line of a variants file, or None if the scenario offers no such edit."""

    def __init__(self, graph: nx.DiGraph, folder: Path) -> None:
        self.graph, self.folder, self.chance = graph, folder, random.Random(1)
        volumes, origins = Counter(), Counter()
        for journey in graph.graph["journeys"]:
            vehicles = len(journey.get("departures", ())) or 1
            origins[journey["route"][0]] += vehicles
            volumes.update(dict.fromkeys(journey["route"], vehicles))
        self.origins = [link for link, _ in origins.most_common(8)]
        self.roads = [link for link, _ in volumes.most_common() if graph.nodes[link]["length"] >= 30][
            :BUSIEST
        ]

    def more_or_less_demand(self) -> str:
        return _line("scale_demand", factor=round(self.chance.uniform(0.85, 1.2), 2))

    def busier_origins(self) -> str:
        origins = self.chance.sample(self.origins, min(2, len(self.origins)))
        return _line("scale_demand", factor=self.chance.choice([0.5, 0.75, 1.3, 1.6]), origins=origins)

    def lane_closure(self) -> str | None:
        for _ in range(ATTEMPTS):
            edge = self.chance.choice(self.roads)
            lanes = general_lanes(self.graph.nodes[edge])
            given = {"edge": edge, "lane": self.chance.choice(lanes), **self._window()}
            if len(lanes) > 1 and "stranded" not in edits.close_lane(self.graph, **given).graph:
                return _line("close_lane", **given)
        return None

    def edge_closure(self) -> str | None:
        for _ in range(ATTEMPTS):
            given = {"edge": self.chance.choice(self.roads), **self._window()}
            if "stranded" not in edits.close_edge(self.graph, **given).graph:
                return _line("close_edge", **given)
        return None

    def speed_limit(self) -> str:
        edges = self.chance.sample(self.roads, min(6, len(self.roads)))
        return _line("set_speed", edge=edges, speed=self.chance.choice([5.56, 8.33, 16.67]))

    def lane_count(self) -> str:
        edge = self.chance.choice(self.roads)
        count = len(general_lanes(self.graph.nodes[edge]))
        return _line(
            "set_lanes", edge=edge, count=count + (self.chance.choice([-1, -1, 1]) if count > 1 else 1)
        )

    def signal_plan(self) -> str | None:
        """Other greens at up to three signals, each between 60% and 150% of the present one."""
        signals, logics = self.graph.graph["signals"], []
        for signal in self.chance.sample(sorted(signals), min(3, len(signals))):
            phases = "".join(
                f'<phase duration="{self._duration(phase):g}" state="{phase["state"]}"/>'
                for phase in signals[signal]["phases"]
            )
            logics.append(
                f'<tlLogic id="{signal}" programID="idea" type="static" offset="0">{phases}</tlLogic>'
            )
        name = f"plan-{self.chance.getrandbits(32):08x}.add.xml"
        (self.folder / name).write_text(f"<additional>{''.join(logics)}</additional>", encoding="utf-8")
        return _line("load_plan", file=name) if logics else None

    def _duration(self, phase: dict) -> float:
        is_green = "y" not in phase["state"] and phase["duration"] > 5
        return (
            max(5, round(phase["duration"] * self.chance.uniform(0.6, 1.5)))
            if is_green
            else phase["duration"]
        )

    def _window(self) -> dict[str, float]:
        """The whole time, or half of it."""
        begin, end = self.graph.graph["begin"], self.graph.graph["end"]
        return self.chance.choice([{}, {"begin": begin + (end - begin) / 4, "end": end - (end - begin) / 4}])

    def lines(self) -> Iterator[tuple[str, str]]:
        """Distinct variants without end, each kind in turn."""
        kinds = [self.signal_plan, self.lane_closure, self.busier_origins, self.speed_limit]
        kinds += [self.lane_count, self.edge_closure, self.signal_plan, self.more_or_less_demand]
        seen, absent = set(), set()
        for kind in cycle(kinds):
            if kind in absent or (line := kind()) is None:
                absent.add(kind)
            elif line not in seen:
                seen.add(line)
                yield kind.__name__, line


def write_variants(graph: nx.DiGraph, folder: Path, count: int) -> dict[str, str]:
    """Write `folder`/variants.toml with its plans, and return each variant's line by its name."""
    ideas = enumerate(islice(Ideas(graph, folder).lines(), count), 1)
    lines = {f"{number}-{kind}": line for number, (kind, line) in ideas}
    tables = [f"[variants.{name}]\n{line}\n" for name, line in lines.items()]
    (folder / "variants.toml").write_text("\n".join(["version = 1\n", *tables]), encoding="utf-8")
    return lines


def _line(edit: str, **given: object) -> str:
    return f"{edit} = {{ {', '.join(f'{key} = {json.dumps(value)}' for key, value in given.items())} }}"
