"""The link nearest to a point, for trips and stops that give coordinates."""

import cmath
import math
import re
from itertools import pairwise

import numpy as np

from sumo_stochnode._support.types import FloatArray
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._xml import Element, parse_number

# UTM on the WGS84 ellipsoid, by Krüger's series in the third flattening n.
_N = 1 / (2 * 298.257223563 - 1)
_SCALED_RADIUS = 0.9996 * 6378137.0 / (1 + _N) * (1 + _N**2 / 4)
_SERIES = (_N / 2 - 2 * _N**2 / 3 + 5 * _N**3 / 16, 13 * _N**2 / 48 - 3 * _N**3 / 5, 61 * _N**3 / 240)
_ECCENTRICITY = 2 * math.sqrt(_N) / (1 + _N)
_UTM_ZONE = re.compile(r"\+proj=utm\b.*\+zone=(\d{1,2})\b")


class MapMatcher:
    """Finds the nearest lane that admits a vehicle class, within `reach` metres."""

    def __init__(self, network: NetFile, reach: float) -> None:
        self._network = network
        self._reach = reach
        self._segments: dict[str, tuple[list[str], FloatArray]] = {}

    def link_at(self, trip: Element, name: str, text: str, vclass: str) -> str:
        """`text` is one point, in the form that the attribute's `name` ends with."""
        try:
            x, y, *_ = map(parse_number, text.split(","))
            if name.endswith("LonLat") and not (abs(x) <= 180 and abs(y) <= 85):
                raise ValueError(text)
        except ValueError:
            problem = f'has {name}="{text[:80]}", which must be made of points x,y or longitude,latitude'
            raise trip.error(problem) from None
        if name.endswith("LonLat"):
            x, y = self._projected(trip, x, y)
        links, segments = self._segments_for(vclass)
        # A segment that reaches the point starts near it; the table is sorted by the start's x.
        span = self._reach + np.abs(segments[2]).max(initial=0.0)
        low, high = np.searchsorted(segments[0], (x - span, x + span))
        start_x, start_y, dx, dy = segments[:, low:high]
        along = np.clip(((x - start_x) * dx + (y - start_y) * dy) / np.maximum(dx**2 + dy**2, 1e-12), 0, 1)
        distances = np.hypot(start_x + along * dx - x, start_y + along * dy - y)
        if not distances.min(initial=math.inf) <= self._reach:
            raise trip.error(f"has the point {text}, with no lane for {vclass} within {self._reach:g} m")
        return links[int(low + distances.argmin())]

    def _segments_for(self, vclass: str) -> tuple[list[str], FloatArray]:
        """Each straight piece of a lane: its link, and the rows x, y, dx, dy."""
        if vclass not in self._segments:
            pieces = sorted(
                (x, y, next_x - x, next_y - y, link_id)
                for link_id, link in self._network.links.items()
                for lane in link["lanes"]
                if vclass == "ignoring" or vclass in lane.get("allow", (vclass,))
                for (x, y), (next_x, next_y) in pairwise(lane["shape"])
            )
            table = np.array([piece[:4] for piece in pieces], dtype=float).reshape(-1, 4)
            self._segments[vclass] = [piece[4] for piece in pieces], np.ascontiguousarray(table.T)
        return self._segments[vclass]

    def _projected(self, trip: Element, longitude: float, latitude: float) -> tuple[float, float]:
        location = self._network.location
        projection = location.attributes.get("projParameter", "") if location else ""
        zone = _UTM_ZONE.search(projection)
        if not (location and zone):
            raise trip.error("gives longitude and latitude, which are read only for networks in UTM. Use x,y")
        try:
            shift_x, shift_y, *_ = map(parse_number, location.text("netOffset").split(","))
        except ValueError:
            raise location.bad_value("netOffset", "a point x,y") from None
        east, north = _utm(longitude - (6 * int(zone[1]) - 183), latitude)
        return east + shift_x, north + shift_y + (10_000_000 if "+south" in projection else 0)


def _utm(degrees_from_meridian: float, latitude: float) -> tuple[float, float]:
    λ, sine = math.radians(degrees_from_meridian), math.sin(math.radians(latitude))
    τ = math.sinh(math.atanh(sine) - _ECCENTRICITY * math.atanh(_ECCENTRICITY * sine))
    ζ = complex(math.atan2(τ, math.cos(λ)), math.asinh(math.sin(λ) / math.hypot(τ, math.cos(λ))))
    ζ += sum(term * cmath.sin(2 * order * ζ) for order, term in enumerate(_SERIES, start=1))
    return 500_000 + _SCALED_RADIUS * ζ.imag, _SCALED_RADIUS * ζ.real
