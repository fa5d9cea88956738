"""Reading SUMO's input files. `converters._scenario.read_sumo` puts the parts together."""
