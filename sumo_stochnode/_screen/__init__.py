"""Solving many variants of one scenario, and ranking them."""

from sumo_stochnode._screen.reserve import reserve_capacity
from sumo_stochnode._screen.screening import screen

__all__ = ["reserve_capacity", "screen"]
