"""Write an invented town into the current folder, as osmWebWizard would. docs/tutorial.md works on it.

It needs the `sumo` extra, and no network access.
"""

import subprocess
import sys
from pathlib import Path

import sumo

HOME = Path(sumo.SUMO_HOME)
BLOCK = 0.0025  # degrees between streets, about 280 m at the equator
DURATION = 900
# Name, kind, lanes in both directions together, and the grid points (east, north) that it passes.
STREETS = [
    ("High Street", "primary", 4, [(x, 0) for x in range(-1, 4)]),
    ("Back Lane", "tertiary", 2, [(x, 1) for x in range(3)]),
    ("Mill Road", "secondary", 2, [(0, y) for y in range(-1, 3)]),
    ("Church Road", "tertiary", 2, [(1, y) for y in range(-1, 2)]),
    ("Station Road", "secondary", 2, [(2, y) for y in range(-1, 3)]),
]
SIGNALS = {(0, 0), (1, 0), (2, 0)}


def street_map() -> str:
    """The town in OpenStreetMap's format."""
    points = sorted({point for *_, passed in STREETS for point in passed})
    ids = {point: number for number, point in enumerate(points, 1)}
    lines = []
    for (x, y), number in ids.items():
        tag = '<tag k="highway" v="traffic_signals"/>' if (x, y) in SIGNALS else ""
        lines.append(f'<node id="{number}" lon="{3 + x * BLOCK}" lat="{1 + y * BLOCK}">{tag}</node>')
    for number, (name, kind, lanes, passed) in enumerate(STREETS, 101):
        tags = {"name": name, "highway": kind, "lanes": lanes, "maxspeed": 50}
        lines += [f'<way id="{number}">', *(f'<nd ref="{ids[point]}"/>' for point in passed)]
        lines += [*(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()), "</way>"]
    return "\n".join(['<osm version="0.6">', *lines, "</osm>\n"])


def run(program: list[str | Path], options: str) -> None:
    subprocess.run([*program, *options.split()], check=True, stdout=subprocess.DEVNULL)


Path("osm_bbox.osm.xml").write_text(street_map())
run(
    [HOME / "bin" / "netconvert"],
    "--osm-files osm_bbox.osm.xml -o osm.net.xml.gz --geometry.remove --junctions.join --tls.guess-signals"
    " --tls.default-type actuated --output.street-names --no-turnarounds",
)
run(
    [sys.executable, HOME / "tools" / "randomTrips.py"],
    f"-n osm.net.xml.gz -o osm.passenger.trips.xml -r osm.passenger.rou.xml -e {DURATION} --period 1.2"
    " --seed 1 --fringe-factor 20 --lanes --min-distance 300 --vehicle-class passenger --prefix veh"
    ' --trip-attributes departLane="best" --fringe-start-attributes departSpeed="max" --validate',
)
run(
    [HOME / "bin" / "sumo"],
    "-n osm.net.xml.gz -r osm.passenger.trips.xml --ignore-route-errors --tls.actuated.jam-threshold 30"
    " --device.rerouting.adaptation-interval 10 --device.rerouting.adaptation-steps 18"
    " --save-configuration osm.sumocfg",
)
print("Wrote osm.sumocfg and its files.")
