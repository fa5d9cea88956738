"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.09, 0.053),
    "actuated signal": (0.132, 0.169),
    "short actuated approach": (0.054, 0.065),
    "turns across traffic": (0.054, 0.057),
    "gives way": (0.206, 0.443),
    "equal roads": (0.14, 0.486),
    "lanes merge": (0.157, 0.177),
    "stops": (0.183, 0.231),
    "crossings": (0.152, 0.192),
    "open road": (0.297, 0.209),
    "waiting": (0.06, 0.051),
    "driving": (0.017, 0.022),
    "near capacity": (0.3, 0.3),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.047, 0.101),
    "spillback": (0.143, 0.125),
    "queue ahead": (0.114, 0.296),
    "short edge": (0.044, 0.067),
    "few vehicles": (0.058, 0.07),
    "route choice": (0.056, 0.074),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.087, 0.529),
    "apart": (1.272, 0.489),
}
