"""Read and solve every scenario under tools/game of the eclipse-sumo package, or of another folder.

Each runs, or is refused with its reason. Anything else ends this script with a traceback.
"""

import argparse
from pathlib import Path

import numpy as np

import sumo_stochnode as sn


def outcome(config: Path, longest: float) -> str:
    try:
        graph = sn.read_sumo(config, reroute=False)
        begin, end = graph.graph["begin"], graph.graph["end"]
        graph = sn.read_sumo(config, end=min(end, begin + longest))
        result = sn.solve(graph)
    except sn.InputError as error:
        return f"refused: {error}"
    if not np.isfinite(result.edges()[["flow", "queue_mean", "queue_p95"]].to_numpy()).all():
        raise ArithmeticError(f"{config} gives results that are not finite")
    solved = f"{graph.graph['end'] - begin:.0f} of {end - begin:.0f} s"
    warnings = len(graph.graph["warnings"])
    return f"{len(graph)} edges, {solved}, {result.totals.demand:.0f} vehicles, {warnings} warnings"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument(
        "--longest", type=float, default=np.inf, help="solve at most this many seconds of each"
    )
    options = parser.parse_args()
    if options.folder is None:
        import sumo

        options.folder = Path(sumo.SUMO_HOME, "tools", "game")
    for config in sorted(options.folder.rglob("*.sumocfg*")):
        print(f"{config.relative_to(options.folder)}: {outcome(config, options.longest)}", flush=True)


if __name__ == "__main__":
    main()
