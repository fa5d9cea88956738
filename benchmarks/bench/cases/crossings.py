"""Those who cross the road: pedestrians, trams and trains."""

from functools import partial

from benchmarks.bench.cases.case import Case
from benchmarks.bench.layouts import crossroads
from benchmarks.bench.site import Site


def _walkers(site: Site, per_hour: float, start: str, goal: str, length: float) -> None:
    """From near the end of one edge, to near the start of another."""
    period = f"exp({per_hour / 3600:.6f})"
    flow = site.add("rou", "personFlow", id=f"{start}{goal}", begin=0, period=period, departPos=length - 15)
    site.add(flow, "walk", from_=start, to=goal, arrivalPos=15)


def _with_sidewalks(site: Site, kind: str, **layout: int) -> None:
    crossroads(site, kind, **layout)
    for edge in site.parts["edg"]:
        edge.set("sidewalkWidth", "2")


def crosswalk(site: Site, load: float, *, walkers: float, lanes: int) -> None:
    """Pedestrians cross the exit of the right turn, on the same green."""
    _with_sidewalks(site, "traffic_light", lanes=lanes)
    site.add("con", "crossing", node="centre", edges="e_in e_out")
    site.flow("s_in e_out", 0.6 * load)
    site.flow("s_in n_out", 0.4 * load)
    site.flow("w_in e_out", 150)
    _walkers(site, walkers / 2, "s_in", "n_out", 200)
    _walkers(site, walkers / 2, "e_in", "e_out", 200)


def zebra(site: Site, load: float, *, walkers: float) -> None:
    """Pedestrians have the right of way over a through road."""
    _with_sidewalks(site, "priority")
    site.add("con", "crossing", node="centre", edges="e_in e_out", priority="true")
    site.flow("w_in e_out", load)
    site.flow("e_in w_out", load / 2)
    _walkers(site, walkers, "s_in", "n_out", 200)


def shared_street(site: Site, load: float, *, walkers: float) -> None:
    """Pedestrians walk along a lane, as there is no sidewalk."""
    crossroads(site, "priority", major=8.33)
    site.flow("w_in e_out", load)
    flow = site.add("rou", "personFlow", id="along", begin=0, period=f"exp({walkers / 3600:.6f})")
    site.add(flow, "walk", from_="w_in", to="w_in", arrivalPos=190)


def level_crossing(site: Site, load: float, *, vclass: str, per_hour: float, limit: float = 22) -> None:
    crossroads(site, "rail_crossing", length=500, minor=limit)
    for edge in ("n_in", "n_out", "s_in", "s_out"):
        site.find("edg", edge).set("allow", vclass)
    site.vehicles([(1.0, {"vClass": vclass})], "trains")
    site.flow("w_in e_out", load)
    site.flow("s_in n_out", per_hour, regular=True, vehicles="trains", departSpeed="max")


CASES = {
    "crosswalk": Case(partial(crosswalk, walkers=200, lanes=1), (150, 350, 700), "s_in"),
    "crosswalk-busy": Case(partial(crosswalk, walkers=800, lanes=1), (150, 300, 700), "s_in"),
    "crosswalk-wide": Case(partial(crosswalk, walkers=400, lanes=2), (150, 300, 700), "s_in"),
    "zebra": Case(partial(zebra, walkers=120), (300, 800, 1500), "w_in e_in"),
    "zebra-busy": Case(partial(zebra, walkers=600), (200, 500, 1200), "w_in e_in"),
    "shared-street": Case(partial(shared_street, walkers=12), (60, 200, 500), "w_in"),
    "level-crossing": Case(partial(level_crossing, vclass="rail", per_hour=8), (200, 700, 1200), "w_in"),
    "tram-crossing": Case(partial(level_crossing, vclass="tram", per_hour=30), (200, 700, 1200), "w_in"),
    "tram-crossing-rare": Case(
        partial(level_crossing, vclass="tram", per_hour=12, limit=13.89), (200, 800), "w_in"
    ),
}
