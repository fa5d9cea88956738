"""Queue distributions and edge statistics for SUMO scenarios, in one deterministic pass.

The names in `__all__` are the public interface. Whatever starts with an underscore is private.
"""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import Any as _Any

# In a checkout, converters/ stands beside this package instead of inside it.
_checkout = _Path(__file__).parent.parent
if (_checkout / "pyproject.toml").is_file() and (_checkout / "converters").is_dir():
    __path__.append(str(_checkout))

# Names load on first use, so that `stochnode --help` imports no heavy library.
_HOMES = {
    "GraphError": "_support.errors",
    "InputError": "_support.errors",
    "Result": "_result.result",
    "StochnodeError": "_support.errors",
    "SumoError": "_support.errors",
    "compare": "_compare",
    "load_demand": "_routing",
    "optimize": "_optimize",
    "read_graph": "_graph.storage",
    "read_sumo": "_assignment.reading",
    "reroute": "_assignment.rounds",
    "reserve_capacity": "_screen",
    "screen": "_screen",
    "simulate": "_models.paper.events",
    "solve": "_models.door",
    "validate": "_graph.validation",
    "write_edgedata": "converters._write.edgedata",
    "write_graph": "_graph.storage",
    "write_plan": "_optimize.plan",
    "write_report": "_report",
    "write_turn_ratios": "converters._write.turn_ratios",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
