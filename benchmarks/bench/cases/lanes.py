"""Lanes in town: choosing one, losing one, bus lanes, bus stops and insertion."""

from functools import partial

from benchmarks.bench.cases.case import Case
from benchmarks.bench.layouts import crossroads, road
from benchmarks.bench.site import Site

TOWN = 13.89
_BUSES = [(1.0, {"vClass": "bus"})]


def two_lane_signal(site: Site, load: float) -> None:
    """Straight traffic may use both lanes, and shares the kerb lane with right turns."""
    crossroads(site, "traffic_light", lanes=2, length=300)
    movements = [("w_in", "s_out", 0, 0), ("w_in", "e_out", 0, 0), ("w_in", "e_out", 1, 1)]
    site.signal("centre", movements, [(27, "GGG"), (3, "yyy"), (30, "rrr")])
    site.flow("w_in e_out", 0.75 * load)
    site.flow("w_in s_out", 0.25 * load)


def signal_before_drop(site: Site, load: float) -> None:
    """Both lanes cross the signal, but one ends 80 m later."""
    road(site, [("in", 300, TOWN, 2), ("after", 80, TOWN, 2), ("out", 200, TOWN, 1)], {"in": "traffic_light"})
    site.signal("in", [("in", "after", 0, 0), ("in", "after", 1, 1)], [(27, "GG"), (3, "yy"), (30, "rr")])
    site.flow("in after out", load)


def narrowing(site: Site, load: float, *, kind: str) -> None:
    road(site, [("in", 400, TOWN, 2), ("out", 200, TOWN, 1)], {"in": kind})
    site.flow("in out", load, departLane="free")


def bus_lane(site: Site, load: float) -> None:
    road(site, [("in", 300, TOWN, 2), ("out", 200, TOWN, 2)], {"in": "traffic_light"})
    for edge in site.parts["edg"]:
        site.add(edge, "lane", index=0, allow="bus")
    site.signal("in", [("in", "out", 0, 0), ("in", "out", 1, 1)], [(27, "GG"), (3, "yy"), (30, "rr")])
    site.vehicles(_BUSES, "buses")
    site.flow("in out", load)
    site.flow("in out", 32, regular=True, vehicles="buses")


def bus_stop(site: Site, load: float, *, lanes: int) -> None:
    """A bus stands in the kerb lane for 25 s, every three minutes."""
    road(site, [("in", 200, TOWN, lanes), ("stop", 150, TOWN, lanes), ("out", 200, TOWN, lanes)])
    site.vehicles(_BUSES, "buses")
    site.flow("in stop out", load)
    buses = site.flow("in stop out", 20, regular=True, vehicles="buses")
    site.add(buses, "stop", lane="stop_0", endPos=100, duration=25)


def stop_before_signal(site: Site, load: float, *, ahead: float) -> None:
    """A bus stands in the only lane for 25 s, this far before a signal."""
    road(site, [("in", 250, TOWN, 1), ("out", 150, TOWN, 1)], {"in": "traffic_light"})
    site.signal("in", [("in", "out", 0, 0)], [(27, "G"), (3, "y"), (30, "r")])
    site.vehicles(_BUSES, "buses")
    site.flow("in out", load)
    buses = site.flow("in out", 23, regular=True, vehicles="buses")
    site.add(buses, "stop", lane="in_0", endPos=250 - ahead, duration=25)


def timetable(site: Site, load: float, *, length: float) -> None:
    """Three lines share a stop near their start, on a street with few cars. Each bus stays for 40 s."""
    road(site, [("in", 40, TOWN, 1), ("stop", 100, TOWN, 1), ("out", 200, TOWN, 1)])
    site.vehicles(_BUSES, "buses")
    site.add("add", "busStop", id="halt", lane="stop_0", startPos=80 - length, endPos=80)
    site.flow("in stop out", load)
    for begin in (20, 40, 170):  # a route file would have to be in order
        buses = site.add("add", "flow", id=f"line{begin}", type=site.id("buses"), begin=begin, period=300)
        site.add(buses, "route", edges="in stop out")
        site.add(buses, "stop", busStop="halt", duration=40)


def short_change(site: Site, load: float, *, length: float) -> None:
    """The traffic comes onto a lane that ends after a few metres, and has to change at once."""
    road(site, [("in", 300, TOWN, 1), ("short", length, TOWN, 2), ("out", 200, TOWN, 1)])
    site.find("edg", "short").set("length", str(length))
    site.connect("in", "short", (0, 1))
    site.connect("short", "out", (0, 0))
    site.flow("in short out", load)


def entry(site: Site, load: float, *, lanes: int = 1, **depart: str) -> None:
    road(site, [("in", 200, TOWN, lanes), ("out", 200, TOWN, lanes)])
    site.flow("in out", load, **depart)


CASES = {
    "lane-choice": Case(two_lane_signal, (400, 1000, 1400, 1900), "w_in e_out"),
    "signal-before-drop": Case(signal_before_drop, (300, 700, 950, 1400), "in after out"),
    "lane-drop": Case(partial(narrowing, kind="priority"), (600, 1300, 1700, 2200), "in out"),
    "zipper": Case(partial(narrowing, kind="zipper"), (600, 1200, 1500, 2000), "in out"),
    "bus-lane": Case(bus_lane, (200, 500, 700, 1000), "in out"),
    "bus-stop": Case(partial(bus_stop, lanes=1), (300, 900, 1300, 1800), "in stop out"),
    "bus-stop-two-lanes": Case(partial(bus_stop, lanes=2), (600, 1800, 2800), "in stop out"),
    "bus-stop-at-signal": Case(partial(stop_before_signal, ahead=10), (300, 550, 900), "in"),
    "bus-stop-before-signal": Case(partial(stop_before_signal, ahead=100), (300, 550, 900), "in"),
    "bus-timetable": Case(partial(timetable, length=15), (20, 80, 300), "in stop out"),
    "bus-timetable-long-stop": Case(partial(timetable, length=45), (20, 80, 300), "in stop out"),
    "change-at-once": Case(partial(short_change, length=1), (300, 700, 1100, 1600), "in short out"),
    "change-soon": Case(partial(short_change, length=10), (300, 700, 1100, 1600), "in short out"),
    "entry": Case(entry, (400, 1200, 1700, 2500), "in out"),
    "entry-standing": Case(partial(entry, departSpeed="0"), (400, 1000, 1400, 2500), "in out"),
    "entry-two-lanes": Case(
        partial(entry, lanes=2, departSpeed="max", departLane="best"), (800, 2000, 3000, 4500), "in out"
    ),
}
