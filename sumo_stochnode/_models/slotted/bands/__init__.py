"""How far each time loss may be from SUMO's mean, and why. See docs/bands.md."""
