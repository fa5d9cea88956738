"""NEMA controllers, and actuated signals whose detectors are set lane by lane."""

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


def with_parameter(site: Site, load: float, *, key: str, value: str) -> None:
    responsive(site, load, kind="actuated")
    site.add(site.find("tll", "centre"), "param", key=key.format(lane=site.id("w_in_0")), value=value)


_COORDINATED = {"coordinate-mode": "true"}
CASES = {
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
