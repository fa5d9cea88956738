"""A small signalised district in ordinary SUMO files. docs/make_demo.py makes them."""

from pathlib import Path

CONFIG = Path(__file__).with_name("district.sumocfg")
