"""The share of each source of error by which SUMO's mean may lie below and above the model's time loss.

Fitted: `python -m benchmarks.bands` writes this file. docs/bands.md has the method and the scores.
"""

SHARES = {
    "fixed-time signal": (0.096, 0.1),
    "actuated signal": (0.154, 0.24),
    "short actuated approach": (0.075, 0.093),
    "turns across traffic": (0.073, 0.09),
    "gives way": (0.286, 0.397),
    "equal roads": (0.217, 0.291),
    "lanes merge": (0.224, 0.263),
    "stops": (0.226, 0.299),
    "crossings": (0.218, 0.275),
    "open road": (0.291, 0.282),
    "waiting": (0.078, 0.084),
    "driving": (0.022, 0.029),
    "near capacity": (0.333, 0.325),
    "gridlock": (0.4, 0.4),
    "demand kept out": (0.077, 0.124),
    "spillback": (0.237, 0.258),
    "queue ahead": (0.174, 0.401),
    "short edge": (0.066, 0.102),
    "few vehicles": (0.077, 0.094),
    "route choice": (0.074, 0.105),
    "not modelled": (0.3, 0.3),
}

# The same for the network's total: of the sum of its edges' margins, and of the root of their squares.
TOTAL_SHARES = {
    "together": (0.194, 0.377),
    "apart": (0.721, 0.262),
}
