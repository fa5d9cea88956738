"""Reading SUMO's files. `scenario.read_scenario` puts the parts of a scenario together."""
