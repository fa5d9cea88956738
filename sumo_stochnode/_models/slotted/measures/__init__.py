"""From the kernels' tallies to what SUMO would measure."""
