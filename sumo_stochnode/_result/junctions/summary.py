"""The worst junctions, for the terminal and the report."""

import numpy as np

from sumo_stochnode._result.junctions.analysis import Analysis
from sumo_stochnode._support.types import IntArray
from sumo_stochnode._support.wording import aligned

NOT_THE_MANUAL = "The delays are this model's. Only the levels' thresholds are the Highway Capacity Manual's."
_LISTED = 5
_LONGEST_NAME = 36  # netconvert names a cluster after all its nodes


def worst_first(analysis: Analysis) -> IntArray:
    """The junctions by the control delay of their worst period."""
    return np.argsort(-analysis.junctions.values["control_delay"].max(axis=0), kind="stable")


def describe_junctions(analysis: Analysis) -> str:
    keys, values = analysis.junctions.keys, analysis.junctions.values
    rows = [["junction", "level", "control delay", "saturation", "95% back of queue"]]
    for junction in worst_first(analysis)[:_LISTED]:
        cell = np.argmax(values["control_delay"][:, junction]), junction
        rows.append(
            [
                _shortened(str(keys["junction"][junction])),
                values["level_of_service"][cell],
                f"{values['control_delay'][cell]:,.0f} s",
                f"{values['saturation'][cell]:.2f}",
                f"{values['back_of_queue_p95_m'][cell]:,.0f} m",
            ]
        )
    title = "Worst junctions (in the junction's worst period)"
    return "\n".join([title, *aligned(rows), f"  {NOT_THE_MANUAL}"]) if len(rows) > 1 else ""


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..."
