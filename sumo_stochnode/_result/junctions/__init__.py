"""Capacity, delay and level of service, for junctions, approaches, lanes and turns. See docs/junctions.md."""
