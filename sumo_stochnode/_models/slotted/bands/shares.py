"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.086, 0.053),
    "actuated signal": (0.131, 0.162),
    "short actuated approach": (0.055, 0.064),
    "turns across traffic": (0.054, 0.055),
    "gives way": (0.233, 0.356),
    "equal roads": (0.146, 0.417),
    "lanes merge": (0.16, 0.172),
    "stops": (0.182, 0.222),
    "crossings": (0.159, 0.193),
    "open road": (0.312, 0.198),
    "waiting": (0.066, 0.05),
    "driving": (0.017, 0.022),
    "near capacity": (0.3, 0.3),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.048, 0.101),
    "spillback": (0.152, 0.12),
    "queue ahead": (0.114, 0.286),
    "short edge": (0.043, 0.066),
    "few vehicles": (0.06, 0.068),
    "route choice": (0.056, 0.068),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.109, 0.38),
    "apart": (1.264, 0.309),
}
