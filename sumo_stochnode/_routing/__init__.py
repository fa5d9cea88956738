"""From journeys to what the models read: trips become routes, and routes demand and turning fractions."""

from sumo_stochnode._routing.demand import load_demand

__all__ = ["load_demand"]
