"""Describe small road layouts, and write many of them as one SUMO scenario.

Starting SUMO costs more than a small case does, so independent sites share one network. They lie
on top of one another, which SUMO does not mind.
"""

import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import sumolib

# Attributes that hold ids, which get the site's name in front.
_REFERENCES = {"id", "from", "to", "via", "tl", "edges", "nodes", "vTypes", "route", "lane", "busStop"}
_REFERENCES |= {"lanes", "node", "parkingArea"}


class Site:
    """One layout with its traffic. Keywords are SUMO's XML attributes."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.parts: dict[str, list[ET.Element]] = {
            part: [] for part in ("nod", "edg", "con", "tll", "add", "rou")
        }

    def id(self, local: str) -> str:
        """The id in the whole network of one of this site's elements."""
        return f"{self.name}.{local}"

    def add(self, part: str | ET.Element, tag: str, **attributes: object) -> ET.Element:
        """Add an element to one of the plain XML files, or as a child of another element."""
        element = ET.Element(tag)
        for key, value in attributes.items():
            key = key.rstrip("_")
            if key in _REFERENCES or (key == "type" and part == "rou"):
                element.set(key, " ".join(self.id(word) for word in str(value).split()))
            elif value is not None:
                element.set(key, str(value))
        (self.parts[part] if isinstance(part, str) else part).append(element)
        return element

    def find(self, part: str, local: str) -> ET.Element:
        return next(element for element in self.parts[part] if element.get("id") == self.id(local))

    def node(self, name: str, x: float, y: float = 0, kind: str = "priority", **attributes: object) -> None:
        self.add("nod", "node", id=name, x=x, y=y, type=kind, **attributes)

    def edge(
        self, name: str, start: str, end: str, *, speed: float = 13.89, lanes: int = 1, **attributes: object
    ) -> ET.Element:
        return self.add(
            "edg", "edge", id=name, from_=start, to=end, speed=speed, numLanes=lanes, **attributes
        )

    def connect(
        self, source: str, target: str, lanes: tuple[int, int] = (0, 0), **attributes: object
    ) -> None:
        self.add(
            "con", "connection", from_=source, to=target, fromLane=lanes[0], toLane=lanes[1], **attributes
        )

    def signal(
        self,
        node: str,
        movements: list[tuple[str, str, int, int]],
        phases: list[tuple],
        *,
        kind: str = "static",
        offset: float = 0,
    ) -> None:
        """A program for `movements` (from, to, from lane, to lane), which it also connects if need be.

        A phase is (duration, state), or (duration, state, shortest, longest).
        """
        program = self.add("tll", "tlLogic", id=node, type=kind, programID="0", offset=offset)
        for phase in phases:
            self.add(
                program, "phase", **dict(zip(("duration", "state", "minDur", "maxDur"), phase, strict=False))
            )
        known = {tuple(c.get(key) for key in ("from", "to", "fromLane", "toLane")) for c in self.parts["con"]}
        for index, (source, target, from_lane, to_lane) in enumerate(movements):
            if (self.id(source), self.id(target), str(from_lane), str(to_lane)) not in known:
                self.connect(source, target, (from_lane, to_lane))
            lanes = {"fromLane": from_lane, "toLane": to_lane}
            self.add("tll", "connection", from_=source, to=target, tl=node, linkIndex=index, **lanes)

    def vehicles(self, mix: list[tuple[float, dict]], name: str = "mix") -> None:
        """Define the vehicles of the site's flows, as (share, vType attributes)."""
        distribution = self.add("add", "vTypeDistribution", id=name)
        for index, (share, attributes) in enumerate(mix):
            self.add(distribution, "vType", id=f"{name}{index}", probability=share, **attributes)

    def flow(
        self,
        route: str,
        per_hour: float,
        *,
        regular: bool = False,
        vehicles: str = "mix",
        **attributes: object,
    ) -> ET.Element:
        """Poisson or evenly spaced traffic along the edges named in `route`."""
        period = f"{3600 / per_hour:.3f}" if regular else f"exp({per_hour / 3600:.6f})"
        name = f"flow{len(self.parts['rou'])}"
        flow = self.add("rou", "flow", id=name, type=vehicles, period=period, **({"begin": 0} | attributes))
        if route:
            self.add(flow, "route", edges=route)
        return flow


def documents(sites: list[Site], *, end: float, step: float = 1.0) -> dict[str, str]:
    """The text of each input file of the scenario that holds all `sites`."""
    roots = {
        "nod": "nodes",
        "edg": "edges",
        "con": "connections",
        "tll": "tlLogics",
        "add": "additional",
        "rou": "routes",
    }
    files = {}
    for part, root in roots.items():
        lines = [ET.tostring(element, encoding="unicode") for site in sites for element in site.parts[part]]
        files[f"bench.{part}.xml"] = "\n".join([f"<{root}>", *lines, f"</{root}>\n"])
    files["bench.sumocfg"] = (
        '<configuration><net-file value="bench.net.xml"/><route-files value="bench.rou.xml"/>'
        f'<additional-files value="bench.add.xml"/><begin value="0"/><end value="{end}"/>'
        f'<step-length value="{step}"/></configuration>\n'
    )
    return files


def build(files: dict[str, str], folder: Path) -> None:
    """Write the `documents` into `folder` and build their network."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    inputs = ["-n", "bench.nod.xml", "-e", "bench.edg.xml", "-x", "bench.con.xml", "-i", "bench.tll.xml"]
    call("netconvert", [*inputs, "--no-turnarounds", "-o", "bench.net.xml"], folder)


def call(program: str, arguments: list[str], folder: Path) -> None:
    """Run one of SUMO's programs in `folder`."""
    command = [sumolib.checkBinary(program), *arguments, "--no-warnings", "--xml-validation", "never"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{program} failed in {folder}: {done.stderr.strip()}")
