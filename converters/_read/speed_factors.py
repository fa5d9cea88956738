"""A type's `speedFactor` and `speedDev`: the mean and deviation of the factors that SUMO draws."""

import math
import re
from statistics import NormalDist

from sumo_stochnode.converters._xml import Element, parse_number

_USUAL_BOUNDS = (0.2, 2.0)  # SUMO's, for a factor that is a plain number
_NORMAL = re.compile(r"normc?\((.*)\)")
_FORMS = "a positive number, norm(mean,dev) or normc(mean,dev,min,max)"
_STANDARD = NormalDist()


def speed_factor(vtype: Element, usual_deviation: float) -> tuple[float, float]:
    """SUMO draws again until a factor lies within the bounds, which shifts and narrows the normal."""
    if normal := _NORMAL.fullmatch(vtype.attributes.get("speedFactor", "").strip()):
        try:
            given = [parse_number(part) for part in normal[1].split(",")]
        except ValueError:
            raise vtype.bad_value("speedFactor", _FORMS) from None
        if len(given) > 4 or min(given[1:2], default=0) < 0:
            raise vtype.bad_value("speedFactor", _FORMS)
        mean, deviation, low, high = (*given, *(0.0, 0.0, -math.inf, math.inf)[len(given) :])
    else:
        mean, deviation, low, high = vtype.positive("speedFactor", 1.0), usual_deviation, *_USUAL_BOUNDS
    deviation = vtype.number("speedDev", deviation)
    if deviation:
        mean, deviation = _truncated(mean, deviation, low, high)
    if mean <= 0 or low > high:
        raise vtype.bad_value("speedFactor", _FORMS)
    return mean, deviation


def _truncated(mean: float, deviation: float, low: float, high: float) -> tuple[float, float]:
    left, right = (min(max((bound - mean) / deviation, -40.0), 40.0) for bound in (low, high))
    mass = _STANDARD.cdf(right) - _STANDARD.cdf(left)
    if mass < 1e-6:
        return min(max(mean, low), high), 0.0
    shift = (_STANDARD.pdf(left) - _STANDARD.pdf(right)) / mass
    variance = 1 + (left * _STANDARD.pdf(left) - right * _STANDARD.pdf(right)) / mass - shift**2
    return round(mean + deviation * shift, 6), round(deviation * math.sqrt(max(variance, 0.0)), 6)
