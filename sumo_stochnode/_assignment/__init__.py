"""Route assignment: trips answer to the congestion that a model finds."""
