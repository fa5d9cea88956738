"""Signals: discharge, coordination, permitted left turns, short edges, spillback and actuation."""

from functools import partial

from benchmarks.bench.cases.case import IDM, SLOW_STARTERS, SMALL_CARS, WITH_TRUCKS, Case
from benchmarks.bench.layouts import cross_street, crossroads, road
from benchmarks.bench.site import Site

TOWN = 13.89


def _two_phases(green: int, cycle: int = 60) -> list[tuple]:
    return [(green, "G"), (3, "y"), (cycle - green - 3, "r")]


def one_signal(
    site: Site,
    load: float,
    *,
    limit: float = TOWN,
    green: int = 27,
    turn_speed: float | None = None,
    regular: bool = False,
) -> None:
    road(site, [("in", 300, limit, 1), ("out", 200, limit, 1)], {"in": "traffic_light"})
    site.connect("in", "out", speed=turn_speed, length=9 if turn_speed else 15)
    site.signal("in", [("in", "out", 0, 0)], _two_phases(green))
    site.flow("in out", load, regular=regular)


def two_signals(site: Site, load: float, *, between: float, offset: int, second_green: int = 27) -> None:
    edges = [("in", 300, TOWN, 1), ("between", between, TOWN, 1), ("out", 200, TOWN, 1)]
    road(site, edges, {"in": "traffic_light", "between": "traffic_light"})
    site.connect("in", "between", length=12)
    site.connect("between", "out", length=12)
    site.signal("in", [("in", "between", 0, 0)], _two_phases(27))
    site.signal("between", [("between", "out", 0, 0)], _two_phases(second_green), offset=offset)
    site.flow("in between out", load)


def short_edges(site: Site, load: float) -> None:
    edges = [
        ("in", 250, TOWN, 1),
        ("short", 25, TOWN, 1),
        ("tiny", 3, TOWN, 1),
        ("last", 12, TOWN, 1),
        ("out", 200, TOWN, 1),
    ]
    road(site, edges, {"last": "traffic_light"})
    site.signal("last", [("last", "out", 0, 0)], _two_phases(27))
    site.flow("in short tiny last out", load)


def short_exit(site: Site, load: float) -> None:
    """A wide junction, a lane for two cars, another junction and then an empty main road to yield to."""
    edges = [("in", 300, TOWN, 1), ("exit", 16, TOWN, 1), ("on", 40, TOWN, 1), ("out", 200, TOWN, 1)]
    road(site, edges, {"in": "traffic_light"})
    for node in ("in", "exit", "on"):
        cross_street(site, node, has_priority=node == "on")
    site.connect("in", "exit", length=25)
    site.connect("exit", "on", length=30)
    site.signal("in", [("in", "exit", 0, 0), ("in_up", "in_on", 0, 0)], [(27, "Gr"), (3, "yr"), (30, "rG")])
    site.flow("in exit on out", load)


def dead_end_lane(site: Site, load: float) -> None:
    """The kerb lane leads nowhere, and nobody is inserted on it."""
    road(site, [("in", 150, TOWN, 2), ("out", 200, TOWN, 1)], {"in": "traffic_light"})
    site.signal("in", [("in", "out", 1, 0)], _two_phases(27))
    site.flow("in out", load, departLane="best")


def all_turns(site: Site, load: float, *, opposing: float) -> None:
    """One lane for every turn, with U-turns, against `opposing` times as much traffic of the same kind."""
    crossroads(site, "traffic_light")
    for arm, exits, share in (("w", "esnw", 1.0), ("e", "wnse", opposing)):
        for goal, turning in zip(exits, (0.45, 0.27, 0.18, 0.1), strict=True):
            site.connect(f"{arm}_in", f"{goal}_out")
            if share:
                site.flow(f"{arm}_in {goal}_out", load * share * turning)


def permitted_left(
    site: Site, load: float, *, pocket: float = 0, left_share: float = 0.25, wait_at: float | None = None
) -> None:
    """Left turns against 500 vehicles an hour, from a shared lane or from a pocket of some metres."""
    crossroads(site, "traffic_light", arms="ens", length=300, radius=wait_at and 14)
    site.node("w", -300)
    site.edge("w_out", "centre", "w")
    route, left_lane = "w_in", int(pocket > 0)
    if pocket:
        site.node("widening", -pocket - 10)
        site.edge("feeder", "w", "widening", length=300)
        site.edge("w_in", "widening", "centre", lanes=2, length=pocket, priority=2)
        route = "feeder w_in"
    else:
        site.edge("w_in", "w", "centre", length=300, priority=2)
    if wait_at:
        site.connect("w_in", "e_out")
        site.connect("w_in", "n_out", contPos=wait_at)
    movements = [("w_in", "e_out", 0, 0), ("w_in", "n_out", left_lane, 0), ("e_in", "w_out", 0, 0)]
    site.signal("centre", movements, [(32, "GgG"), (3, "yyy"), (25, "rrr")])
    site.flow(f"{route} e_out", load * (1 - left_share))
    site.flow(f"{route} n_out", load * left_share)
    site.flow("e_in w_out", 500)


def spillback(site: Site, load: float) -> None:
    """A signal's queue reaches back through a junction, and holds those who would turn off there."""
    road(
        site,
        [("in", 300, TOWN, 1), ("between", 60, TOWN, 1), ("out", 200, TOWN, 1)],
        {"between": "traffic_light"},
    )
    site.node("south", 300, -200)
    site.node("north", 300, 200)
    site.edge("off", "in", "south", priority=1)
    site.edge("side", "north", "in", priority=1)
    site.signal("between", [("between", "out", 0, 0)], _two_phases(25, 90))
    site.flow("in between out", 0.6 * load)
    site.flow("in off", 0.4 * load)
    site.flow("side off", 100)


def turn_into_a_queue(site: Site, load: float) -> None:
    """Left turners could wait inside the junction, but their road has room for one car before a red light."""
    crossroads(site, "priority", length=300, radius=16)
    site.connect("w_in", "n_out", contPos=25)
    site.connect("w_in", "e_out")
    site.find("edg", "n_out").set("length", "8")
    site.find("nod", "n").set("type", "traffic_light")
    site.node("beyond", 0, 400)
    site.edge("on", "n", "beyond")
    site.signal("n", [("n_out", "on", 0, 0)], _two_phases(27, 90))
    site.flow("w_in e_out", 0.8 * load)
    site.flow("w_in n_out on", 0.2 * load)
    site.flow("e_in w_out", 100)


def responsive(site: Site, load: float, *, kind: str) -> None:
    """Two phases whose greens follow demand, with half as much on the side road."""
    crossroads(site, "traffic_light", length=300)
    pairs = [("w_in", "e_out"), ("e_in", "w_out"), ("s_in", "n_out"), ("n_in", "s_out")]
    phases = [(42, "GGrr", 5, 50), (3, "yyrr"), (42, "rrGG", 5, 50), (3, "rryy")]
    site.signal("centre", [(*pair, 0, 0) for pair in pairs], phases, kind=kind)
    for pair, share in zip(pairs, (1, 0.7, 0.5, 0.3), strict=True):
        site.flow(" ".join(pair), load * share)


def turning_traffic(site: Site, load: float, *, lanes: int) -> None:
    """All turns under the actuated program that netconvert makes, with `lanes` each way on the main road."""
    crossroads(site, "traffic_light", length=300, lanes=lanes, radius=8)
    site.find("nod", "centre").set("tlType", "actuated")
    for arm, onward, share in (("w", "esn", 1), ("e", "wns", 0.7), ("s", "new", 0.4), ("n", "swe", 0.2)):
        for target, turning in zip(onward, (0.65, 0.15, 0.2), strict=True):
            site.flow(f"{arm}_in {target}_out", load * share * turning)


def loop_in_junction(site: Site, load: float) -> None:
    """The last lane is too short for its loop to see a queue, and a wide junction holds back the rest."""
    road(
        site, [("in", 300, TOWN, 1), ("last", 16, TOWN, 1), ("out", 200, TOWN, 1)], {"last": "traffic_light"}
    )
    cross_street(site, "in")
    cross_street(site, "last")
    site.connect("in", "last", length=45)
    phases = [(30, "Gr", 5, 50), (3, "yr"), (30, "rG"), (3, "ry")]
    site.signal("last", [("last", "out", 0, 0), ("last_up", "last_on", 0, 0)], phases, kind="actuated")
    site.flow("in last out", load)


def parted_queue(site: Site, load: float, *, last: float, junction: float, kind: str = "static") -> None:
    """The queue reaches back across a junction that is kept clear."""
    edges = [("in", 300, TOWN, 1), ("last", last, TOWN, 1), ("out", 200, TOWN, 1)]
    road(site, edges, {"last": "traffic_light"})
    cross_street(site, "in")
    cross_street(site, "last")
    site.connect("in", "last", length=junction)
    phases = [(20, "Gr", 5, 50), (3, "yr"), (30, "rG"), (3, "ry")]
    site.signal("last", [("last", "out", 0, 0), ("last_up", "last_on", 0, 0)], phases, kind=kind)
    site.flow("in last out", load)


def unwatched_lane(site: Site, load: float) -> None:
    """The west lane's turns have green in different phases, so SUMO uses its detector in neither."""
    crossroads(site, "traffic_light", length=300)
    pairs = [("w_in", "e_out"), ("w_in", "n_out"), ("e_in", "w_out"), ("s_in", "n_out")]
    phases = [(30, "GrGr", 10, 50), (3, "yryr"), (6, "rGrr"), (3, "ryrr"), (30, "rrrG", 5, 50), (3, "rrry")]
    site.signal("centre", [(*pair, 0, 0) for pair in pairs], phases, kind="actuated")
    site.flow("w_in e_out", load)
    site.flow("e_in w_out", 150)
    site.flow("s_in n_out", 300)


_ARMS = "w_in e_in s_in n_in"
_LOADS = (200, 500, 700, 800, 1000)
CASES = {
    "signal": Case(one_signal, _LOADS, "in out"),
    "signal-timetable": Case(partial(one_signal, regular=True), (210, 510, 710, 770, 1000), "in out"),
    "signal-short-green": Case(partial(one_signal, green=8), (60, 150, 210, 300), "in out"),
    "signal-slow-starters": Case(one_signal, (200, 450, 600, 800), "in out", SLOW_STARTERS),
    "signal-trucks": Case(one_signal, (200, 500, 650, 900), "in out", WITH_TRUCKS),
    "signal-idm": Case(one_signal, (200, 500, 700, 900), "in out", IDM),
    "signal-30": Case(partial(one_signal, limit=8.33), (200, 450, 600, 800), "in out"),
    "signal-70": Case(partial(one_signal, limit=19.44), _LOADS, "in out"),
    "signal-tight-turn": Case(partial(one_signal, turn_speed=6.5), (200, 450, 570, 800), "in out"),
    "signal-dead-end-lane": Case(dead_end_lane, (500, 1100), "in"),
    "green-wave": Case(partial(two_signals, between=250, offset=21), (200, 500, 700, 1000), "in between out"),
    "bad-offset": Case(partial(two_signals, between=250, offset=50), (200, 500, 700, 1000), "in between out"),
    "short-edges": Case(short_edges, (200, 500, 700, 1000), "in short tiny last"),
    "short-between-signals": Case(
        partial(two_signals, between=30, offset=15), (200, 400, 550, 800), "in between"
    ),
    "parted-queue": Case(partial(parted_queue, last=20, junction=35), (200, 420, 520, 800), "in last"),
    **{
        f"actuated-parted-{last}": Case(
            partial(parted_queue, last=last, junction=junction, kind="actuated"), (200, 400, 700), "in last"
        )
        for last, junction in ((30, 15), (35, 40))
    },
    "short-exit": Case(short_exit, (200, 400, 520, 800), "in exit on"),
    "short-exit-slow-starters": Case(short_exit, (150, 280, 360, 600), "in exit on", SLOW_STARTERS),
    "left-shared": Case(permitted_left, (200, 400, 550, 800), "w_in e_in n_out"),
    **{
        f"left-waits-at-{metres}": Case(partial(permitted_left, wait_at=metres), (400, 800), "w_in")
        for metres in (7, 10, 13, 19)
    },
    "all-turns": Case(partial(all_turns, opposing=0), (400, 600, 1000), "w_in"),
    "all-turns-opposed": Case(partial(all_turns, opposing=0.6), (300, 450, 550, 900), "w_in e_in"),
    "all-turns-even": Case(partial(all_turns, opposing=1), (250, 350, 420, 800), "w_in e_in"),
    "left-pocket": Case(
        partial(permitted_left, pocket=25, left_share=0.4), (200, 450, 650, 900), "feeder w_in"
    ),
    "turn-into-a-queue": Case(turn_into_a_queue, (300, 550, 900), "w_in n_out"),
    "spillback": Case(spillback, (300, 600, 750, 1000), "in between side"),
    "actuated": Case(partial(responsive, kind="actuated"), (150, 500, 850, 1200), _ARMS),
    "actuated-slow-starters": Case(
        partial(responsive, kind="actuated"), (150, 400, 700, 1000), _ARMS, SLOW_STARTERS
    ),
    "actuated-small-cars": Case(
        partial(responsive, kind="actuated"), (500, 850, 1050, 1300), _ARMS, SMALL_CARS
    ),
    "actuated-turns": Case(partial(turning_traffic, lanes=1), (150, 400, 650, 900), _ARMS),
    "actuated-turns-slow-starters": Case(
        partial(turning_traffic, lanes=1), (150, 300, 450, 650), _ARMS, SLOW_STARTERS
    ),
    "actuated-turn-lanes": Case(partial(turning_traffic, lanes=3), (200, 600, 1000, 1400), _ARMS),
    "actuated-unwatched": Case(unwatched_lane, (150, 300, 420, 600), "w_in e_in s_in"),
    "actuated-short-lane": Case(loop_in_junction, (60, 130, 200, 400), "in last"),
    "actuated-short-lane-slow-starters": Case(
        loop_in_junction, (50, 100, 150, 300), "in last", SLOW_STARTERS
    ),
    "delay-based": Case(partial(responsive, kind="delay_based"), (150, 500, 850, 1200), _ARMS),
}
