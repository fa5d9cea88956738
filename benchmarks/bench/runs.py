"""Run SUMO on sites, and keep what it measured on disk."""

import hashlib
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from benchmarks.bench.site import Site, build, call, documents

EDGE_MEASURES = [
    "entered",
    "departed",
    "left",
    "arrived",
    "timeLoss",
    "waitingTime",
    "sampledSeconds",
    "speed",
]


class Scenario:
    """The SUMO files of some sites, in a folder of the cache that is named after their content."""

    def __init__(self, sites: list[Site], cache: Path, *, end: float, step: float = 1.0) -> None:
        files = documents(sites, end=end, step=step)
        self.end = end
        self.folder = cache.resolve() / hashlib.sha256(repr(files).encode()).hexdigest()[:16]
        self.config = self.folder / "bench.sumocfg"
        self.net = self.folder / "bench.net.xml"
        if not self.net.exists():
            build(files, self.folder)

    def cached(self, name: str, measure: Callable[[Path], pd.DataFrame]) -> pd.DataFrame:
        """The table that `measure` makes in a scratch folder, unless it is on disk already."""
        path = self.folder / f"{name}.csv.gz"
        if not path.exists():
            with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
                measure(Path(scratch)).to_csv(Path(scratch) / path.name, index=False)
                (Path(scratch) / path.name).replace(path)
        return pd.read_csv(path)

    def simulate(self, scratch: Path, options: list[str], *, seed: int, period: float) -> pd.DataFrame:
        """Run SUMO once, and return its edge data with a row for each edge and period."""
        probe = scratch / "probe.add.xml"
        probe.write_text(
            f'<additional><edgeData id="e" file="edges.xml" period="{period}" withInternal="true"'
            f' writeAttributes="{" ".join(EDGE_MEASURES)}"/></additional>'
        )
        additional = f"{self.folder / 'bench.add.xml'},{probe}"
        call(
            "sumo",
            ["-c", str(self.config), "-a", additional, "--seed", str(seed), "--no-step-log", *options],
            scratch,
        )
        rows = [
            (
                edge.get("id"),
                float(interval.attrib["begin"]),
                *(float(edge.get(name, 0)) for name in EDGE_MEASURES),
            )
            for interval in ET.parse(scratch / "edges.xml").getroot()
            for edge in interval
        ]
        return pd.DataFrame(rows, columns=["edge", "begin", *EDGE_MEASURES])

    def edge_data(self, *, period: float, seed: int = 1) -> pd.DataFrame:
        """Edge data of a run without teleports, which forgets demand that cannot enter for long."""
        options = ["--time-to-teleport", "-1", "--max-depart-delay", "30"]
        return self.cached(
            f"edges-{period}-{seed}",
            lambda scratch: self.simulate(scratch, options, seed=seed, period=period),
        )
