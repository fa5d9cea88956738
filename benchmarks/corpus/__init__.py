"""A seeded corpus of small scenarios, SUMO's means on them, and the model's error by mechanism."""
