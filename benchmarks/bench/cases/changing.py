"""Drivers who change lanes: across each other's way, round a waiting turner, and onto a lane that ends."""

from functools import partial

from benchmarks.bench.cases.case import Case
from benchmarks.bench.layouts import crossroads, road
from benchmarks.bench.site import Site

TOWN = 13.89
_AT_SPEED = {"departSpeed": "max", "departLane": "best"}


def weaving(site: Site, load: float, *, limit: float, length: float) -> None:
    """Two roads run side by side for a stretch, and all their vehicles swap lanes."""
    road(site, [("in", 300, limit, 1), ("weave", length, limit, 2), ("out", 100, limit, 1)])
    site.node("ramp", 0, -30)
    site.node("exit", 500 + length, -30)
    site.edge("on", "ramp", "in", speed=limit)
    site.edge("off", "weave", "exit", speed=limit)
    for source, target, lanes in (("on", "weave", (0, 0)), ("in", "weave", (0, 1)), ("weave", "out", (1, 0))):
        site.connect(source, target, lanes)
    site.connect("weave", "off")
    site.flow("in weave off", load / 2, **_AT_SPEED)
    site.flow("on weave out", load / 2, **_AT_SPEED)


def round_a_turner(site: Site, load: float, *, kind: str) -> None:
    """Straight traffic shares the far one of two lanes with left turners, who wait for a gap."""
    crossroads(site, kind, lanes=2, length=300)
    site.flow("w_in e_out", 0.85 * load, **_AT_SPEED)
    site.flow("w_in n_out", 0.15 * load, **_AT_SPEED)
    site.flow("e_in w_out", 900, **_AT_SPEED)


def round_a_red_turn(site: Site, load: float) -> None:
    """The same with left turners who wait for a green of their own."""
    road(site, [("in", 300, TOWN, 2), ("out", 200, TOWN, 2)], {"in": "traffic_light"})
    site.node("left", 300, 100)
    site.edge("left", "in", "left")
    movements = [("in", "out", 0, 0), ("in", "out", 1, 1), ("in", "left", 1, 0)]
    site.signal("in", movements, [(30, "GGr"), (12, "GGG"), (3, "yyy"), (25, "rrr")])
    site.flow("in out", 0.85 * load, **_AT_SPEED)
    site.flow("in left", 0.15 * load, **_AT_SPEED)


def short_pocket(site: Site, load: float) -> None:
    """Two cars fit on each lane before the signal, and the third stands in the way of both."""
    road(
        site, [("in", 300, TOWN, 1), ("wide", 15, TOWN, 2), ("out", 100, TOWN, 1)], {"wide": "traffic_light"}
    )
    site.node("left", 320, 100)
    site.edge("left", "wide", "left")
    phases = [(35, "Gr"), (3, "yr"), (15, "rG"), (3, "ry"), (24, "rr")]
    site.signal("wide", [("wide", "out", 0, 0), ("wide", "left", 1, 0)], phases)
    site.flow("in wide out", 0.7 * load)
    site.flow("in wide left", 0.3 * load)


def two_into_one(site: Site, load: float, *, limit: float) -> None:
    """Two roads join at a zipper."""
    road(site, [("in", 400, limit, 1), ("out", 200, limit, 1)], {"in": "zipper"})
    site.node("side", 20, -100)
    site.edge("side", "side", "in", speed=limit)
    site.flow("in out", 0.6 * load, **_AT_SPEED)
    site.flow("side out", 0.4 * load, **_AT_SPEED)


def signal_before_late_drop(site: Site, load: float, *, reach: float, turning: float) -> None:
    """The kerb lane, which also turns right, ends this far beyond the signal. A jam spreads onto it."""
    road(
        site,
        [("in", 330, TOWN, 2), ("after", reach, TOWN, 2), ("out", 200, TOWN, 1)],
        {"in": "traffic_light"},
    )
    site.node("side", 330, -100)
    site.edge("side", "in", "side")
    movements = [("in", "after", 0, 0), ("in", "after", 1, 1), ("in", "side", 0, 0)]
    site.signal("in", movements, [(37, "GGG"), (3, "yyy"), (50, "rrr")])
    site.connect("after", "out", (1, 0))
    site.flow("in after out", load, departLane="best")
    site.flow("in side", turning, departLane="best")


CASES = {
    "weaving": Case(partial(weaving, limit=TOWN, length=80), (600, 1200, 2200), "in on weave"),
    "weaving-long": Case(partial(weaving, limit=27.78, length=300), (1000, 1900, 3200), "in on weave"),
    "round-a-turner": Case(partial(round_a_turner, kind="priority"), (800, 1500, 2000), "w_in"),
    "round-a-turner-at-signal": Case(partial(round_a_turner, kind="traffic_light"), (500, 800, 1300), "w_in"),
    "round-a-red-turn": Case(round_a_red_turn, (600, 1000, 1600), "in"),
    "short-pocket": Case(short_pocket, (300, 450, 900), "in wide"),
    "zipper-fast": Case(partial(two_into_one, limit=27.78), (900, 1500, 2300), "in side out"),
    "zipper-slow": Case(partial(two_into_one, limit=8.33), (700, 1150, 1800), "in side out"),
    "spare-lane-near": Case(
        partial(signal_before_late_drop, reach=40, turning=50), (400, 650, 1000), "in after"
    ),
    "spare-lane-far": Case(
        partial(signal_before_late_drop, reach=200, turning=50), (500, 900, 1500), "in after"
    ),
    "spare-lane-shared": Case(
        partial(signal_before_late_drop, reach=170, turning=400), (400, 700, 1200), "in after"
    ),
}
