"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.083, 0.052),
    "actuated signal": (0.116, 0.163),
    "short actuated approach": (0.053, 0.068),
    "turns across traffic": (0.048, 0.055),
    "gives way": (0.199, 0.441),
    "equal roads": (0.143, 0.422),
    "lanes merge": (0.155, 0.174),
    "stops": (0.142, 0.225),
    "crossings": (0.131, 0.155),
    "open road": (0.229, 0.24),
    "waiting": (0.069, 0.05),
    "driving": (0.015, 0.021),
    "near capacity": (0.307, 0.3),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.048, 0.087),
    "spillback": (0.17, 0.127),
    "queue ahead": (0.127, 0.291),
    "short edge": (0.049, 0.069),
    "few vehicles": (0.06, 0.069),
    "route choice": (0.059, 0.071),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.196, 0.46),
    "apart": (0.538, 0.508),
}
