"""What a model hands back, and the statistics derived from it."""
