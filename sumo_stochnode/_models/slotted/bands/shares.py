"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.141, 0.146),
    "actuated signal": (0.162, 0.247),
    "short actuated approach": (0.074, 0.091),
    "turns across traffic": (0.071, 0.088),
    "gives way": (0.294, 0.405),
    "equal roads": (0.217, 0.29),
    "lanes merge": (0.228, 0.258),
    "stops": (0.223, 0.292),
    "crossings": (0.214, 0.269),
    "open road": (0.293, 0.281),
    "waiting": (0.073, 0.081),
    "driving": (0.021, 0.028),
    "near capacity": (0.25, 0.25),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.075, 0.121),
    "spillback": (0.231, 0.254),
    "queue ahead": (0.173, 0.397),
    "short edge": (0.064, 0.099),
    "few vehicles": (0.075, 0.092),
    "route choice": (0.072, 0.101),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.194, 0.376),
    "apart": (0.722, 0.253),
}
