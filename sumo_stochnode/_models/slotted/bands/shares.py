"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.03, 0.03),
    "actuated signal": (0.1, 0.216),
    "short actuated approach": (0.03, 0.03),
    "turns across traffic": (0.03, 0.03),
    "gives way": (0.264, 0.442),
    "equal roads": (0.333, 0.327),
    "lanes merge": (0.231, 0.15),
    "stops": (0.205, 0.113),
    "crossings": (0.148, 0.03),
    "open road": (0.377, 0.253),
    "waiting": (0.119, 0.034),
    "driving": (0.0, 0.019),
    "near capacity": (0.517, 0.25),
    "gridlock": (0.418, 0.4),
    "demand kept out": (0.03, 0.16),
    "spillback": (0.354, 0.03),
    "queue ahead": (0.061, 0.43),
    "short edge": (0.03, 0.03),
    "few vehicles": (0.03, 0.03),
    "route choice": (0.03, 0.334),
    "not modelled": (0.2, 0.286),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.033, 0.467),
    "apart": (1.236, 0.181),
}
