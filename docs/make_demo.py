"""Remake the demo's SUMO files in sumo_stochnode/_demo. Needs netconvert, from the `sumo` extra.

An invented district of nine junctions. In the rush, the signal at Market Street and Bridge Street
gives Market Street too little green, too late, and its queue runs back through the junction before it.
"""

import re
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

from sumo_stochnode._demo import CONFIG
from sumo_stochnode.converters._sumo.runner import find_program

NODES = {
    "A": (20, 190), "B": (250, 205), "C": (400, 190),
    "D": (0, 0), "E": (250, 0), "F": (390, 0),
    "G": (10, -170), "H": (235, -190), "I": (410, -180),
    "west": (-260, -25), "east": (640, 30), "north": (420, 330), "south": (440, -320),
    "park": (-170, 215), "school": (250, 330), "station": (-180, -190), "harbour": (620, -200),
}  # fmt: skip
STREETS = {  # name: (junctions along it, lanes each way, speed limit, priority)
    "Market Street": ("west D E F east", 2, 13.89, 4),
    "Bridge Street": ("north C F I south", 1, 13.89, 3),
    "Park Road": ("park A B C", 1, 11.11, 2),
    "Station Road": ("station G H I harbour", 1, 13.89, 2),
    "School Lane": ("school B E H", 1, 8.33, 1),
    "Mill Lane": ("A D G", 1, 8.33, 1),
}
SIGNALS = {  # junction: (seconds of green for east-west, offset)
    "D": (46, 0), "E": (44, 18), "F": (25, 0), "C": (24, 10), "I": (28, 45),
}  # fmt: skip
CYCLE, YELLOW = 72, 3
INTERVALS = ((0, 900, 0.6), (900, 2100, 1.0), (2100, 3600, 0.5))  # begin, end, share of the rush
ROUTES = {  # vehicles an hour in the rush
    "west D E F east": 1145, "west D E F I south": 150, "west D G H I harbour": 60,
    "east F E D west": 620, "east F C north": 80, "north C F I south": 400, "north C F E D west": 90,
    "south I F C north": 380, "south I harbour": 70, "park A B C north": 170, "park A D E F east": 110,
    "north C B A park": 120, "station G H I harbour": 260, "harbour I H G station": 280,
    "station G D A park": 90, "school B E H G station": 110, "harbour I H E B school": 90,
    "station G H E B school": 40,
}  # fmt: skip


def edge_ids(junctions: list[str]) -> list[str]:
    return [f"{start}_{end}" for start, end in pairwise(junctions)]


def write_xml(path: Path, root: str, lines: list[str]) -> Path:
    body = "".join(f"    {line}\n" for line in lines)
    path.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n{body}</{root}>\n', encoding="utf-8")
    return path


def build_network(scratch: Path) -> str:
    nodes = [
        f'<node id="{node}" x="{x}" y="{y}" type="{"traffic_light" if node in SIGNALS else "priority"}"/>'
        for node, (x, y) in NODES.items()
    ]
    edges = [
        f'<edge id="{start}_{end}" from="{start}" to="{end}" name="{name}" numLanes="{lanes}"'
        f' speed="{speed}" priority="{priority}"/>'
        for name, (junctions, lanes, speed, priority) in STREETS.items()
        for pair in pairwise(junctions.split())
        for start, end in (pair, pair[::-1])
    ]
    command = [find_program("netconvert"), "-n", write_xml(scratch / "nodes.xml", "nodes", nodes)]
    command += ["-e", write_xml(scratch / "edges.xml", "edges", edges), "-o", scratch / "net.xml"]
    options = ["--no-turnarounds", "--output.street-names", "--tls.left-green.time", "0"]
    subprocess.run([*command, *options], check=True)
    text = (scratch / "net.xml").read_text(encoding="utf-8")
    return re.sub(r"<!--.*?-->\s*", "", text, count=1, flags=re.DOTALL)  # it names scratch files


def retime(network: str, junction: str) -> str:
    """Keep netconvert's four phases, and set their durations and the offset."""
    east_west, offset = SIGNALS[junction]
    program = re.search(rf'<tlLogic id="{junction}".*?</tlLogic>', network, flags=re.DOTALL)[0]
    phases = []
    for state in re.findall(r'state="(\w+)"', program):
        serves_north = state[1] in "Gg"  # links are numbered clockwise from the north
        green = CYCLE - 2 * YELLOW - east_west if serves_north else east_west
        phases.append(f'        <phase duration="{YELLOW if "y" in state else green}" state="{state}"/>')
    start = f'<tlLogic id="{junction}" type="static" programID="0" offset="{offset}">'
    return network.replace(program, "\n".join([start, *phases, "    </tlLogic>"]))


def demand() -> list[str]:
    lines = [
        f'<route id="route{number}" edges="{" ".join(edge_ids(junctions.split()))}"/>'
        for number, junctions in enumerate(ROUTES)
    ]
    return lines + [
        f'<flow id="flow{number}_{begin}" route="route{number}" begin="{begin}" end="{end}"'
        f' period="exp({hourly * share / 3600:.4f})" departLane="best"/>'
        for begin, end, share in INTERVALS
        for number, hourly in enumerate(ROUTES.values())
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        network = build_network(Path(scratch))
    for junction in SIGNALS:
        network = retime(network, junction)
    CONFIG.with_name("district.net.xml").write_text(network, encoding="utf-8")
    write_xml(CONFIG.with_name("district.rou.xml"), "routes", demand())
    options = {"net-file": "district.net.xml", "route-files": "district.rou.xml", "begin": 0, "end": 3600}
    write_xml(CONFIG, "configuration", [f'<{name} value="{value}"/>' for name, value in options.items()])


if __name__ == "__main__":
    main()
