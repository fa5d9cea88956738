"""From the graph to the arrays that kernels read."""
