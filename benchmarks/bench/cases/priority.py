"""Junctions without signals, and trips that go round a queue."""

from functools import partial
from itertools import permutations

from benchmarks.bench.cases.case import SLOW_STARTERS, Case
from benchmarks.bench.layouts import crossroads, road, roundabout
from benchmarks.bench.site import Site


def minor_road(site: Site, load: float, *, to: str, kind: str = "priority", foes: float = 350) -> None:
    """The road from the south meets `foes` vehicles an hour each way."""
    crossroads(site, kind, length=300)
    site.flow(f"s_in {to}_out", load)
    site.flow("w_in e_out", foes)
    site.flow("e_in w_out", foes)


def behind_signal(site: Site, load: float) -> None:
    """A minor road that joins 600 vehicles an hour, which come in platoons from a signal."""
    road(
        site,
        [("far", 300, 13.89, 1), ("near", 120, 13.89, 1), ("out", 200, 13.89, 1)],
        {"far": "traffic_light"},
    )
    site.node("south", 420, -300)
    site.edge("s_in", "south", "near", priority=1)
    site.signal("far", [("far", "near", 0, 0)], [(27, "G"), (3, "y"), (30, "r")])
    site.flow("far near out", 600)
    site.flow("s_in out", load)


def major_left(site: Site, load: float) -> None:
    crossroads(site, "priority", length=300)
    site.flow("w_in e_out", 0.7 * load)
    site.flow("w_in n_out", 0.3 * load)
    site.flow("e_in w_out", 700)


def equal_arms(site: Site, load: float, *, kind: str, arms: str) -> None:
    crossroads(site, kind, major=8.33, minor=8.33)
    for arm in arms:
        site.flow(f"{arm}_in {dict(zip('wesn', 'ewns', strict=True))[arm]}_out", load)


def all_turns(site: Site, load: float, *, kind: str, arms: str) -> None:
    """Each arm's traffic spreads evenly over the others."""
    crossroads(site, kind)
    for start, end in permutations(arms, 2):
        site.flow(f"{start}_in {end}_out", load / (len(arms) - 1))


def ring(site: Site, load: float, **shape: float) -> None:
    """Each arm sends a quarter to the first exit, half to the second and a quarter to the third."""
    roundabout(site, length=300, **shape)
    order = "senw" * 2
    for start in range(4):
        for exits, share in ((1, 0.25), (2, 0.5), (3, 0.25)):
            arcs = " ".join(order[arc : arc + 2] for arc in range(start, start + exits))
            site.flow(f"{order[start]}_in {arcs} {order[start + exits]}_out", load * share)


def detour(site: Site, load: float) -> None:
    """Trips choose between a short way through a signal and a long way without one."""
    edges = [("in", 200, 13.89, 1), ("short", 400, 13.89, 1), ("on", 100, 13.89, 1), ("out", 200, 13.89, 2)]
    road(site, edges, {"short": "traffic_light"})
    site.edge("long", "in", "on", length=1100, shape="200,0 300,-200 600,-200 700,0")
    site.connect("long", "out", (0, 0))
    site.connect("on", "out", (0, 1))
    site.signal("short", [("short", "on", 0, 0)], [(20, "G"), (3, "y"), (37, "r")])
    site.flow("", load, from_="in", to="out")


CASES = {
    "minor-crossing": Case(partial(minor_road, to="n"), (100, 250, 400, 600), "s_in w_in n_out"),
    "minor-right": Case(partial(minor_road, to="e", foes=600), (100, 250, 380, 600), "s_in w_in e_out"),
    "minor-left": Case(partial(minor_road, to="w"), (100, 200, 320, 500), "s_in e_in w_out"),
    "minor-slow-starters": Case(
        partial(minor_road, to="e"), (100, 250, 350, 600), "s_in w_in e_out", SLOW_STARTERS
    ),
    "minor-impatient": Case(
        partial(minor_road, to="w"), (150, 400, 800), "s_in e_in", ((1.0, {"impatience": 1.0}),)
    ),
    "minor-long-time-gap": Case(
        partial(minor_road, to="n"), (100, 200, 500), "s_in n_out", ((1.0, {"jmTimegapMinor": 3.0}),)
    ),
    "minor-platoons": Case(behind_signal, (100, 350, 500, 800), "s_in near out"),
    "minor-starved": Case(partial(minor_road, to="w", foes=1100), (20, 60, 200), "s_in w_in e_in"),
    "major-left": Case(major_left, (200, 600, 850, 1200), "w_in e_in n_out"),
    "stop-sign": Case(partial(minor_road, to="n", kind="priority_stop"), (100, 220, 320, 500), "s_in n_out"),
    "stop-sign-joining": Case(
        partial(minor_road, to="e", kind="priority_stop"), (50, 100, 400), "s_in e_out"
    ),
    "right-before-left": Case(
        partial(equal_arms, kind="right_before_left", arms="wse"), (100, 250, 380, 550), "w_in s_in e_in"
    ),
    "right-before-left-circle": Case(
        partial(equal_arms, kind="right_before_left", arms="wsen"),
        (100, 170, 240, 450),
        "w_in s_in e_in n_in",
    ),
    "right-before-left-turns": Case(
        partial(all_turns, kind="right_before_left", arms="wsen"), (100, 170, 240, 450), "w_in s_in e_in n_in"
    ),
    "right-before-left-tee": Case(
        partial(all_turns, kind="right_before_left", arms="wse"), (150, 250, 330, 550), "w_in s_in e_in"
    ),
    "priority-turns": Case(
        partial(all_turns, kind="priority", arms="wsen"), (100, 200, 270, 450), "w_in s_in e_in n_in"
    ),
    "all-way-stop": Case(
        partial(equal_arms, kind="allway_stop", arms="wsen"), (100, 250, 380, 550), "w_in s_in"
    ),
    "roundabout": Case(ring, (150, 300, 420, 600), "s_in se s_out"),
    "roundabout-two-lanes": Case(partial(ring, lanes=2, radius=22), (300, 500, 650, 850), "s_in se s_out"),
    "roundabout-two-lanes-large": Case(
        partial(ring, lanes=2, radius=40, ring=13.89), (300, 500, 650, 850), "s_in se s_out"
    ),
    "detour": Case(detour, (300, 600, 900, 1300), "in short long"),
}
