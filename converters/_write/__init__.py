"""Writing SUMO's files: edge statistics, signal plans, turn ratios and edited scenarios."""
