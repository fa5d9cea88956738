"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.03, 0.03),
    "actuated signal": (0.09, 0.259),
    "short actuated approach": (0.03, 0.03),
    "turns across traffic": (0.03, 0.03),
    "gives way": (0.256, 0.47),
    "equal roads": (0.149, 0.319),
    "lanes merge": (0.185, 0.15),
    "stops": (0.179, 0.438),
    "crossings": (0.03, 0.03),
    "open road": (0.349, 0.207),
    "waiting": (0.146, 0.038),
    "driving": (0.0, 0.024),
    "near capacity": (0.362, 0.25),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.03, 0.147),
    "spillback": (0.449, 0.03),
    "queue ahead": (0.075, 0.496),
    "short edge": (0.03, 0.03),
    "few vehicles": (0.03, 0.03),
    "route choice": (0.03, 0.49),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.083, 0.457),
    "apart": (1.108, 0.03),
}
