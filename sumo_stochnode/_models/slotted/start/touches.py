"""Which records each stage of a step reads or writes. A kernel that reaches further must say so here.

The records are numbered: each link's queues, then each junction's gates, then each light of a crossing.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import members
from sumo_stochnode._support.types import IntArray


class Touches(NamedTuple):
    """Pairs of a member of a stage, and records that it touches."""

    member: IntArray
    records: IntArray
    size: int  # of all members


class Reach:
    """The touches of a network's signals, events, junctions and links."""

    def __init__(self, arrays: Arrays, junctions: Junctions, junction: IntArray) -> None:
        """`junction` is the one at each link's end."""
        self._layout, self._closures = arrays.network.layout, arrays.lanes.closures
        self._junctions, self._junction, self._link = junctions, junction, self._layout.queue_link
        self.gates_of_link = len(junction) + junction
        first_light = int(self.gates_of_link.max()) + 1
        self.records = first_light + len(junctions.gates) - len(self._layout.gate_queue)
        self._of_gate = np.append(
            self.gates_of_link[self._link[self._layout.gate_queue]], np.arange(first_light, self.records)
        )

    def of_signals(self) -> Touches:
        """Their gates and the queues that junctions part. A controller also watches its lanes."""
        control, gates, link = self._junctions.control, self._junctions.gates, self._link
        signals, programs, phases = control.signals, control.programs, control.phases
        signal, place = _within(signals["first_gate"], signals["last_gate"])
        gate = control.gates[place]
        row, parting = _within(gates["first_parting"][gate], gates["last_parting"][gate])
        pairs = [(signal, self._of_gate[gate]), (signal[row], link[control.partings["beyond"][parting]])]

        owner, program = _within(signals["program"], signals["last_program"] + 1)
        watches = np.isin(signal, owner[programs["actuated"][program] > 0])
        watches &= gate < len(self._layout.gate_queue)
        pairs.append((signal[watches], link[gates["queue"][gate[watches]]]))
        of_phase, phase = _within(programs["first_phase"][program], programs["last_phase"][program])
        of_detector, detector = _within(phases["first_detector"][phase], phases["last_detector"][phase])
        signal = owner[of_phase[of_detector]]
        seen, beyond = (link[control.detectors[name][detector]] for name in ("queue", "beyond"))
        return _joined(
            len(signals), *pairs, (signal, seen), (signal, self.gates_of_link[seen]), (signal, beyond)
        )

    def of_events(self) -> Touches:
        """A blocker counts as touching the gates that it holds, since they read it."""
        events, gates, link = self._junctions.events, self._junctions.gates, self._link
        closed, signed = link[self._closures["queue"]], link[events.speed_changes["queue"]]
        change, first = len(closed) + np.arange(len(signed)), len(closed) + len(signed)
        pairs = [(np.arange(len(closed)), closed), (change, signed), (change, self.gates_of_link[signed])]
        for name, records in (("queue", link), ("source", self._of_gate), ("light", self._of_gate)):
            blocker = np.flatnonzero(events.blockers[name] != NONE)
            pairs.append((first + blocker, records[events.blockers[name][blocker]]))
        gate, hold = _within(gates["first_hold"], gates["last_hold"])
        held = first + events.holds["blocker"][hold].astype(np.int64), self._of_gate[gate]
        return _joined(first + len(events.blockers), *pairs, held)

    def of_junctions(self) -> Touches:
        """Moving touches a junction's gates, and the links on both sides."""
        junction, (source, target) = self._junction, self._layout.option_ends
        own = (junction, self.gates_of_link), (junction, np.arange(len(junction)))
        return _joined(int(junction.max()) + 1, *own, (junction[self._link[source]], self._link[target]))

    def of_links(self) -> Touches:
        """A link settles on its own."""
        links = np.arange(len(self._junction))
        return Touches(links, links, len(links))


def _joined(size: int, *pairs: tuple[IntArray, IntArray]) -> Touches:
    member, records = map(np.concatenate, zip(*pairs, strict=True))
    return Touches(member, records, size)


def _within(first: IntArray, last: IntArray) -> tuple[IntArray, IntArray]:
    """All numbers of some ranges: each one's range, and itself."""
    return members(np.column_stack([first, last]).ravel().astype(np.int64), 2 * np.arange(len(first)))
