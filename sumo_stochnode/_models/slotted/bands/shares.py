"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.082, 0.052),
    "actuated signal": (0.117, 0.173),
    "short actuated approach": (0.053, 0.067),
    "turns across traffic": (0.049, 0.057),
    "gives way": (0.197, 0.442),
    "equal roads": (0.143, 0.424),
    "lanes merge": (0.155, 0.175),
    "stops": (0.144, 0.223),
    "crossings": (0.132, 0.153),
    "open road": (0.23, 0.24),
    "waiting": (0.07, 0.051),
    "driving": (0.015, 0.021),
    "near capacity": (0.3, 0.3),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.048, 0.088),
    "spillback": (0.164, 0.13),
    "queue ahead": (0.126, 0.282),
    "short edge": (0.049, 0.069),
    "few vehicles": (0.06, 0.069),
    "route choice": (0.059, 0.072),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.198, 0.462),
    "apart": (0.541, 0.497),
}
