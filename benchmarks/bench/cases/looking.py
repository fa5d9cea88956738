"""Drivers without the right of way: they slow to look even where no foe comes, and start again from rest."""

from benchmarks.bench.cases.case import SLOW_STARTERS, Case
from benchmarks.bench.layouts import cross_street, crossroads, road
from benchmarks.bench.site import Site

TOWN = 13.89


def empty_main_road(site: Site, load: float) -> None:
    """A junction, a lane for one car, and then a main road with no traffic."""
    road(site, [("in", 200, TOWN, 1), ("short", 12, TOWN, 1), ("out", 100, TOWN, 1)])
    for node in ("in", "short"):
        cross_street(site, node, has_priority=node == "short")
    site.connect("in", "short", length=9)
    site.flow("in short out", load)


def unopposed_green(site: Site, load: float) -> None:
    """A permissive green."""
    road(site, [("in", 300, TOWN, 1), ("out", 100, TOWN, 1)], {"in": "traffic_light"})
    site.signal("in", [("in", "out", 0, 0)], [(37, "g"), (3, "y"), (20, "r")])
    site.flow("in out", load)


def short_before_green(site: Site, load: float) -> None:
    """A junction, a lane for one car, and then a permissive green."""
    road(
        site, [("in", 200, TOWN, 1), ("short", 8, TOWN, 1), ("out", 100, TOWN, 1)], {"short": "traffic_light"}
    )
    cross_street(site, "in")
    site.connect("in", "short", length=6)
    site.signal("short", [("short", "out", 0, 0)], [(47, "g"), (3, "y"), (40, "r")])
    site.flow("in short out", load)


def protected_after(site: Site, load: float) -> None:
    """Left turners wait through an oncoming queue, and then get a short green of their own."""
    crossroads(site, "traffic_light", length=300)
    phases = [(30, "gG"), (3, "gy"), (6, "Gr"), (3, "yr"), (28, "rr")]
    site.signal("centre", [("w_in", "n_out", 0, 0), ("e_in", "w_out", 0, 0)], phases)
    site.flow("w_in n_out", load)
    site.flow("e_in w_out", 900)


CASES = {
    "minor-no-foe": Case(empty_main_road, (300, 600, 1100), "in short"),
    "permissive-no-foe": Case(unopposed_green, (500, 850, 1200), "in"),
    "permissive-short-lane": Case(short_before_green, (200, 350, 800), "in short"),
    "protected-after-slow-starters": Case(protected_after, (60, 110, 250), "w_in", SLOW_STARTERS),
}
