"""Finding and running the real SUMO, and measuring its runs."""
