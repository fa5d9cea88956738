"""Motorways: free flow, on-ramps, a lane drop and an off-ramp whose queue reaches the main line."""

from benchmarks.bench.cases.case import IDM, WITH_TRUCKS, Case
from benchmarks.bench.layouts import on_ramp, road
from benchmarks.bench.site import Site

LIMIT = 33.33
_AT_SPEED = {"departSpeed": "max", "departLane": "free"}


def open_road(site: Site, load: float) -> None:
    road(site, [("first", 600, LIMIT, 2), ("second", 1000, LIMIT, 2)])
    site.flow("first second", load, **_AT_SPEED)


def joining(site: Site, load: float) -> None:
    on_ramp(site, limit=LIMIT, lanes=2)
    site.flow("before merge after", 0.78 * load, **_AT_SPEED)
    site.flow("ramp merge after", 0.22 * load, **_AT_SPEED)


def dropping(site: Site, load: float) -> None:
    road(site, [("far", 500, LIMIT, 3), ("near", 400, LIMIT, 3), ("after", 400, LIMIT, 2)])
    site.flow("far near after", load, **_AT_SPEED)


def leaving(site: Site, load: float) -> None:
    """A quarter leaves by a ramp that ends at a signal."""
    road(site, [("far", 500, LIMIT, 2), ("near", 400, LIMIT, 2), ("after", 400, LIMIT, 2)])
    site.node("foot", 1020, -40, "traffic_light")
    site.node("town", 1200, -100)
    site.edge("ramp", "near", "foot", speed=16.67, length=120)
    site.edge("street", "foot", "town")
    site.signal("foot", [("ramp", "street", 0, 0)], [(20, "G"), (3, "y"), (37, "r")])
    site.flow("far near after", 0.75 * load, **_AT_SPEED)
    site.flow("far near ramp street", 0.25 * load, **_AT_SPEED)


_FREE = (600, 1800, 2800, 3600)
_JOINING = (1500, 2800, 3600, 4400)
CASES = {
    "motorway": Case(open_road, _FREE, "first second"),
    "motorway-trucks": Case(open_road, _FREE, "first second", WITH_TRUCKS),
    "motorway-idm": Case(open_road, _FREE, "first second", IDM),
    "on-ramp": Case(joining, _JOINING, "before ramp merge after"),
    "on-ramp-idm": Case(joining, _JOINING, "before ramp merge after", IDM),
    "motorway-drop": Case(dropping, (1500, 3000, 3800, 4800), "far near after"),
    "off-ramp": Case(leaving, (1000, 1900, 2400, 3000), "far near ramp"),
}
