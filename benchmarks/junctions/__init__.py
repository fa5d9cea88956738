"""Capacities, travel times along paths and backs of queues, against SUMO. See docs/junctions.md."""
