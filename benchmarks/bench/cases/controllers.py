"""NEMA controllers, signals with several stages, and actuated ones whose detectors are set lane by lane."""

from functools import partial

from benchmarks.bench.cases.case import Case
from benchmarks.bench.cases.signals import responsive
from benchmarks.bench.layouts import crossroads
from benchmarks.bench.site import Site

_ARMS = "w_in e_in s_in n_in"
# The movement of each NEMA phase, its lanes, its share of the load, and its longest green.
_PHASES = {
    "2": ("w_in", "e_out", 0, 0, 1.0, 35),
    "5": ("w_in", "n_out", 1, 0, 0.15, 12),
    "6": ("e_in", "w_out", 0, 0, 0.8, 35),
    "1": ("e_in", "s_out", 1, 0, 0.1, 12),
    "4": ("s_in", "n_out", 0, 0, 0.3, 28),
    "8": ("n_in", "s_out", 0, 0, 0.15, 28),
}


def nema(site: Site, load: float, **parameters: str) -> None:
    """Leading left turns on the main road, and a side road, in a cycle of at most 90 s."""
    crossroads(site, "traffic_light", length=300, lanes=2)
    site.signal("centre", [phase[:4] for phase in _PHASES.values()], [], kind="NEMA")
    program = site.find("tll", "centre")
    rings = {"ring1": "1,2,0,4", "ring2": "5,6,0,8", "barrierPhases": "4,8", "barrier2Phases": "2,6"}
    for key, value in (rings | {"total-cycle-length": "90", "minRecall": "2,6"} | parameters).items():
        site.add(program, "param", key=key, value=value)
    for place, (name, (source, target, *_, share, longest)) in enumerate(_PHASES.items()):
        times = {"minDur": 6, "maxDur": longest, "vehext": 2, "yellow": 3, "red": 2}
        state = "r" * place + "G" + "r" * (len(_PHASES) - place - 1)
        program.append(program.makeelement("phase", {"duration": "99", "name": name, "state": state}))
        program[-1].attrib |= {key: str(value) for key, value in times.items()}
        site.flow(f"{source} {target}", load * share, departLane="best")


def stages(
    site: Site, load: float, *, kind: str = "actuated", extras: tuple[dict, ...] = (), **parameters: str
) -> None:
    """The main road, its left turns and the side road in turn. `extras` are attributes of the six phases."""
    crossroads(site, "traffic_light", length=300, lanes=2)
    phases = []
    for state in ("GrGrrr", "rGrGrr", "rrrrGG"):
        phases += [(20, state, 5, 60), (3, state.replace("G", "y"))]
    site.signal("centre", [phase[:4] for phase in _PHASES.values()], phases, kind=kind)
    program = site.find("tll", "centre")
    for phase, extra in zip(program, extras, strict=False):
        phase.attrib |= extra
    for key, value in parameters.items():
        site.add(program, "param", key=key, value=value)
    for source, target, *_, share, _ in _PHASES.values():
        site.flow(f"{source} {target}", load * share, departLane="best")


def red_turn(site: Site, load: float) -> None:
    """The left turn of a shared lane has its own phase, so whoever waits for it holds the one before."""
    crossroads(site, "traffic_light", length=300)
    pairs = [("w_in", "e_out"), ("w_in", "n_out"), ("e_in", "w_out"), ("s_in", "n_out")]
    phases = [
        (20, "GrGr", 5, 50),
        (3, "Gryr"),
        (20, "GGrr", 5, 50),
        (3, "yyrr"),
        (20, "rrrG", 5, 50),
        (3, "rrry"),
    ]
    site.signal("centre", [(*pair, 0, 0) for pair in pairs], phases, kind="delay_based")
    for pair, share in zip(pairs, (0.8, 0.2, 1, 0.8), strict=True):
        site.flow(" ".join(pair), load * share)


def turn_on_red(site: Site, load: float) -> None:
    """The side road may turn right during the main road's long green, once it has halted."""
    crossroads(site, "traffic_light", length=300)
    phases = [(64, "Gs"), (3, "ys"), (20, "rG"), (3, "ry")]
    site.signal("centre", [("w_in", "e_out", 0, 0), ("s_in", "e_out", 0, 0)], phases)
    site.flow("w_in e_out", load)
    site.flow("s_in e_out", 200)


def stop_on_loop(site: Site, load: float) -> None:
    """Buses halt on the main road's loop, and so keep the side road waiting."""
    responsive(site, load, kind="actuated")
    site.vehicles([(1.0, {"vClass": "bus"})], "buses")
    buses = site.flow("w_in e_out", 30, vehicles="buses")
    site.add(buses, "stop", lane="w_in_0", endPos=-18, duration=25)


def with_parameter(site: Site, load: float, *, key: str, value: str) -> None:
    responsive(site, load, kind="actuated")
    site.add(site.find("tll", "centre"), "param", key=key.format(lane=site.id("w_in_0")), value=value)


_COORDINATED = {"coordinate-mode": "true"}
_LAGGING = {"ring1": "2,1,0,4", "ring2": "6,5,0,8", "barrier2Phases": "1,5"}
_WINDOWS = ({"earliestEnd": "35", "latestEnd": "40"}, {}, {"latestEnd": "52"}, {}, {"latestEnd": "72"})
_RESTING = ({"next": "0 1"}, {"next": "2 4"}, {}, {"next": "4 0"})
CASES = {
    "actuated-stop-on-loop": Case(stop_on_loop, (100, 300), "s_in n_in"),
    "turn-on-red": Case(turn_on_red, (30, 300, 600), "s_in"),
    "nema-lagging": Case(partial(nema, **_LAGGING), (100, 350, 700), _ARMS),
    "actuated-coordinated": Case(
        partial(stages, extras=_WINDOWS, coordinated="true", cycleTime="75"), (100, 350, 600), _ARMS
    ),
    "actuated-on-call": Case(partial(stages, extras=_RESTING), (100, 350, 600), _ARMS),
    "actuated-skipping": Case(partial(stages, extras=({}, {"next": "4 2"})), (100, 350, 600), _ARMS),
    "delay-based-stages": Case(partial(stages, kind="delay_based"), (100, 350, 600), _ARMS),
    "delay-based-red-turn": Case(red_turn, (250, 400), "w_in e_in s_in"),
    "nema": Case(nema, (100, 350, 700), _ARMS),
    "nema-recall": Case(partial(nema, minRecall="1,2,4,5,6,8"), (100, 350, 700), _ARMS),
    "nema-coordinated": Case(partial(nema, **_COORDINATED), (100, 350, 700), _ARMS),
    "nema-coordinated-170": Case(
        partial(nema, **_COORDINATED, controllerType="Type 170", fixForceOff="true"), (100, 350, 700), _ARMS
    ),
    "actuated-no-detector": Case(
        partial(with_parameter, key="{lane}", value="NO_DETECTOR"), (150, 500), _ARMS
    ),
    "actuated-long-gap": Case(
        partial(with_parameter, key="max-gap:{lane}", value="8"), (150, 500, 850), _ARMS
    ),
    "actuated-short-gap": Case(partial(with_parameter, key="max-gap", value="1.5"), (150, 500, 850), _ARMS),
}
