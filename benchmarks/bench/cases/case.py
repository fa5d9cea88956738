"""What a case of the bench is."""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks.bench.site import Site


class Case(NamedTuple):
    """One mechanism, from light load to overload."""

    lay_out: Callable[[Site, float], None]  # fills a site with roads and traffic at a load
    loads: tuple[int, ...]  # vehicles an hour
    edges: str  # the edges on which the mechanism shows
    mix: tuple[tuple[float, dict], ...] = ((1.0, {}),)  # shares and vType attributes

    def sites(self) -> list[Site]:
        """One site for each load, named after it."""
        sites = [Site(f"q{load}") for load in self.loads]
        for site, load in zip(sites, self.loads, strict=True):
            site.vehicles(list(self.mix))
            self.lay_out(site, load)
        return sites


SLOW_STARTERS = ((1.0, {"accel": 0.8, "minGap": 1.0}),)
SMALL_CARS = ((1.0, {"length": 4.3, "minGap": 1.5}),)
WITH_TRUCKS = ((0.8, {}), (0.2, {"vClass": "truck"}))
IDM = ((1.0, {"carFollowModel": "IDM"}),)
