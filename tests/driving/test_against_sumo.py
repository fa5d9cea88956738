"""The driving formulas against SUMO, on a few designs that their constants were not fitted to."""

import pytest

from benchmarks.bench.calibration import EXPERIMENTS
from benchmarks.bench.calibration.fitting import report
from benchmarks.bench.calibration.trials import Batch

# Designs, and the mean relative error allowed: 1.5 to 2 times that in docs/calibration.md.
LIMITS = {
    "cruising": (10, {"loss on the open road": 0.12}),
    "passing": (40, {"loss on the approach": 0.10, "loss on the next edge": 0.08}),
    "signal": (4, {"vehicles in greens of 12 to 45 s": 0.045, "loss on the next edge": 0.14}),
    "slow": (8, {"loss where nobody can pass": 0.25, "loss where cars can pass": 0.25}),
    "yielding": (3, {"capacity without foes": 0.05, "capacity against foes": 0.12}),
    "entering": (6, {"headway of insertion": 0.09}),
    "choosing": (4, {"headway of insertion on several lanes": 0.14}),
    "merging": (14, {"headway at a lane drop or on-ramp": 0.07}),
    "halting": (4, {"seconds halting in each red": 0.12}),
    "clearing": (12, {"headway into a short lane": 0.18}),
    "parting": (6, {"green that a parted queue loses": 0.30}),
}


@pytest.mark.parametrize("name", LIMITS)
def test_formulas_match_sumo_for_unseen_vehicles_and_roads(name, tmp_path):
    count, limits = LIMITS[name]
    table = EXPERIMENTS[name].measure(Batch(count, seed=11, cache=tmp_path))
    errors = report(EXPERIMENTS[name], table)["mean"]
    for quantity, limit in limits.items():
        assert errors[quantity] < limit, quantity
