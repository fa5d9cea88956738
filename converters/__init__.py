"""SUMO files to the graph, and results to SUMO files. Its public names are those of `sumo_stochnode`."""
