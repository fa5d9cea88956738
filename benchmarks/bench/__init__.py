"""Small synthetic SUMO cases that calibrate the driving formulas and check the model."""
