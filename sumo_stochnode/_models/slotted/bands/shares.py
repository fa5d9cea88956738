"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.053, 0.036),
    "actuated signal": (0.087, 0.183),
    "short actuated approach": (0.044, 0.048),
    "turns across traffic": (0.031, 0.04),
    "gives way": (0.253, 0.365),
    "equal roads": (0.143, 0.398),
    "lanes merge": (0.124, 0.109),
    "stops": (0.095, 0.237),
    "crossings": (0.096, 0.085),
    "open road": (0.256, 0.251),
    "waiting": (0.097, 0.044),
    "driving": (0.012, 0.018),
    "near capacity": (0.3, 0.3),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.033, 0.163),
    "spillback": (0.182, 0.062),
    "queue ahead": (0.117, 0.258),
    "short edge": (0.049, 0.049),
    "few vehicles": (0.06, 0.058),
    "route choice": (0.062, 0.053),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.262, 0.246),
    "apart": (0.405, 0.842),
}
