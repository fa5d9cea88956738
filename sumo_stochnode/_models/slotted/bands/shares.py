"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.1, 0.092),
    "actuated signal": (0.166, 0.215),
    "short actuated approach": (0.071, 0.087),
    "turns across traffic": (0.069, 0.081),
    "gives way": (0.251, 0.397),
    "equal roads": (0.182, 0.414),
    "lanes merge": (0.206, 0.249),
    "stops": (0.212, 0.281),
    "crossings": (0.205, 0.26),
    "open road": (0.352, 0.259),
    "waiting": (0.071, 0.076),
    "driving": (0.021, 0.027),
    "near capacity": (0.322, 0.303),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.068, 0.107),
    "spillback": (0.2, 0.203),
    "queue ahead": (0.149, 0.355),
    "short edge": (0.06, 0.093),
    "few vehicles": (0.073, 0.091),
    "route choice": (0.072, 0.093),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.16, 0.323),
    "apart": (0.968, 0.272),
}
