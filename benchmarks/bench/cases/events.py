"""Things that happen at a time and a place: breakdowns, booths, parking, closed lanes and speed signs."""

from functools import partial

from benchmarks.bench.cases.case import Case
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site

TOWN, MOTORWAY = 13.89, 30.0
_ROUTE = "in site out"
_AT_SPEED = {"departLane": "best", "departSpeed": "max"}


def _street(site: Site, load: float, *, limit: float = TOWN, lanes: int = 1) -> None:
    road(
        site,
        [("in", 40 * limit, limit, lanes), ("site", 20 * limit, limit, lanes), ("out", 300, limit, lanes)],
    )
    site.flow(_ROUTE, load, **_AT_SPEED)


def breakdown(site: Site, load: float, *, limit: float, lanes: int, duration: float) -> None:
    _street(site, load, limit=limit, lanes=lanes)
    wreck = site.add("add", "vehicle", id="wreck", depart=900, departSpeed="max")
    site.add(wreck, "route", edges=_ROUTE)
    site.add(wreck, "stop", lane="site_0", endPos=12 * limit, duration=duration)


def booth(site: Site, load: float, *, duration: float, regular: bool) -> None:
    """Every vehicle stops."""
    road(site, [("in", 400, TOWN, 1), ("site", 120, TOWN, 1), ("out", 200, TOWN, 1)])
    site.add(site.flow(_ROUTE, load, regular=regular), "stop", lane="site_0", endPos=90, duration=duration)


def plaza(site: Site, load: float, *, last_lane: int) -> None:
    """Three lanes with a stop line each, of which one leads on."""
    lanes = [("in", 400, TOWN, 1), ("site", 100, 8.33, 3), ("after", 70, 8.33, 3), ("out", 200, TOWN, 1)]
    road(site, lanes, {"site": "allway_stop"})
    site.connect("after", "out", (last_lane, 0))
    site.flow("in site after out", load)


def deliveries(site: Site, load: float, *, lanes: int) -> None:
    """Vans stand at the kerb for a minute and a half, at random."""
    _street(site, load, lanes=lanes)
    site.add(site.flow(_ROUTE, 8), "stop", lane="site_0", endPos=150, duration=90)


def parking(site: Site, load: float, *, spaces: int, regular: bool) -> None:
    """40 cars an hour park beside the road for five minutes."""
    _street(site, load)
    site.add("add", "parkingArea", id="lot", lane="site_0", startPos=120, endPos=220, roadsideCapacity=spaces)
    site.add(site.flow(_ROUTE, 40, regular=regular), "stop", parkingArea="lot", duration=300)


def closed_lane(site: Site, load: float, *, limit: float) -> None:
    _street(site, load, limit=limit, lanes=2)
    interval = site.add(site.add("add", "rerouter", id="works", edges="in"), "interval", begin=900, end=2100)
    site.add(interval, "closingLaneReroute", id="site_0", allow="authority")


def speed_sign(site: Site, load: float, *, slow: float) -> None:
    _street(site, load, limit=MOTORWAY, lanes=2)
    sign = site.add("add", "variableSpeedSign", id="sign", lanes="site_0 site_1")
    site.add(sign, "step", time=900, speed=slow)
    site.add(sign, "step", time=2100, speed=-1)


CASES = {
    "breakdown": Case(partial(breakdown, limit=TOWN, lanes=1, duration=300), (300, 800, 1300), _ROUTE),
    "breakdown-two-lanes": Case(
        partial(breakdown, limit=TOWN, lanes=2, duration=900), (600, 1400, 2400), _ROUTE
    ),
    "breakdown-motorway": Case(
        partial(breakdown, limit=MOTORWAY, lanes=3, duration=900), (2000, 4400), _ROUTE
    ),
    "booth": Case(partial(booth, duration=10, regular=False), (60, 130, 190, 300), _ROUTE),
    "booth-timetable": Case(partial(booth, duration=4, regular=True), (150, 280, 450), _ROUTE),
    "plaza-kerb-lane-leads-on": Case(partial(plaza, last_lane=0), (300, 600, 1100), "in site after"),
    "plaza-far-lane-leads-on": Case(partial(plaza, last_lane=2), (300, 600, 1100), "in site after"),
    "deliveries": Case(partial(deliveries, lanes=1), (200, 700), _ROUTE),
    "deliveries-two-lanes": Case(partial(deliveries, lanes=2), (400, 1200, 2000), _ROUTE),
    "parking": Case(partial(parking, spaces=12, regular=False), (300, 1200), _ROUTE),
    "parking-sometimes-full": Case(partial(parking, spaces=5, regular=False), (200, 700), _ROUTE),
    "parking-full": Case(partial(parking, spaces=2, regular=True), (200, 700), _ROUTE),
    "closed-lane": Case(partial(closed_lane, limit=TOWN), (800, 1600, 2400), _ROUTE),
    "closed-lane-motorway": Case(partial(closed_lane, limit=MOTORWAY), (1200, 2000, 3000), _ROUTE),
    "speed-sign": Case(partial(speed_sign, slow=16.7), (1200, 3400), _ROUTE),
    "speed-sign-crawl": Case(partial(speed_sign, slow=4), (1000, 2000, 3200), _ROUTE),
}
