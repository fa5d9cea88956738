"""Queue distributions and edge statistics for SUMO scenarios, in one deterministic pass.

The names in `__all__` are the public interface. Whatever starts with an underscore is private.
"""

import typing as _typing
from importlib import import_module as _import_module
from pathlib import Path as _Path

if _typing.TYPE_CHECKING:
    from sumo_stochnode import edits, plots
    from sumo_stochnode._assignment.reading import read_sumo
    from sumo_stochnode._assignment.rounds import reroute
    from sumo_stochnode._calibrate import calibrate
    from sumo_stochnode._compare import compare
    from sumo_stochnode._graph.storage import read_graph, write_graph
    from sumo_stochnode._graph.validation import validate
    from sumo_stochnode._models.door import solve
    from sumo_stochnode._models.paper.events import simulate
    from sumo_stochnode._optimize import optimize
    from sumo_stochnode._optimize.plan import write_plan
    from sumo_stochnode._report import write_report
    from sumo_stochnode._report.geojson import write_geojson
    from sumo_stochnode._result.result import Result
    from sumo_stochnode._routing import load_demand
    from sumo_stochnode._screen import reserve_capacity, screen
    from sumo_stochnode._support.errors import GraphError, InputError, StochnodeError, SumoError
    from sumo_stochnode.converters._write.edgedata import write_edgedata
    from sumo_stochnode.converters._write.turn_ratios import write_turn_ratios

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
    "calibrate": "_calibrate",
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
    "write_geojson": "_report.geojson",
    "write_graph": "_graph.storage",
    "write_plan": "_optimize.plan",
    "write_report": "_report",
    "write_turn_ratios": "converters._write.turn_ratios",
}
_MODULES = ("edits", "plots")
# Written out, since editors and type checkers run no code.
__all__ = [
    "GraphError",
    "InputError",
    "Result",
    "StochnodeError",
    "SumoError",
    "calibrate",
    "compare",
    "edits",
    "load_demand",
    "optimize",
    "plots",
    "read_graph",
    "read_sumo",
    "reroute",
    "reserve_capacity",
    "screen",
    "simulate",
    "solve",
    "validate",
    "write_edgedata",
    "write_geojson",
    "write_graph",
    "write_plan",
    "write_report",
    "write_turn_ratios",
]


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})


if not _typing.TYPE_CHECKING:  # or a misspelt name would pass the type check

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f"{__name__}.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
