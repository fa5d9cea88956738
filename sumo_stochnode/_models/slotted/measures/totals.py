"""A run's totals by link, from tallies that have no distributions."""

from sumo_stochnode._models.slotted.measures.corrections import find_corrections
from sumo_stochnode._models.slotted.measures.inventory import Inventory
from sumo_stochnode._models.slotted.measures.losses import book_losses
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.totals import LinkTotals, time_left
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import FloatArray, IntArray


def to_totals(arrays: Arrays, tallies: Tallies, inventory: Inventory) -> LinkTotals:
    """The delay includes what is lost inside junctions, as that of SUMO's trips does.

    The queue is the mean over all steps, since a look once a period would fall in with the signals' cycles.
    """
    layout, timeline = arrays.network.layout, arrays.timeline
    place = inventory.link_place
    queue_link = place[layout.queue_link]
    slot_link = queue_link[layout.gate_queue[layout.slot_gate]]

    def by_link(link: IntArray, values: FloatArray) -> FloatArray:
        return sums(link, values.sum(axis=0), len(inventory.ids))

    # Delay stays with the queue that causes it. Corrections are of what SUMO books to each edge, though.
    losses = book_losses(arrays, tallies)
    time_loss = losses.caused
    if corrections := find_corrections(arrays, tallies, losses):
        tallies, corrected = corrections.of_delays(arrays, tallies, losses)
        time_loss = time_loss + (corrected.time_loss - losses.time_loss)
    sources = tallies.sources
    outside = sources["delay"] * timeline.step + sources["dropped"] * time_left(timeline.ends)[:, None]
    on_roads = by_link(queue_link, time_loss) + by_link(slot_link, losses.in_junction)
    return LinkTotals(
        on_roads + by_link(place[: len(arrays.demand.sources)], outside),
        by_link(queue_link, tallies.queues["delay"] / tallies.steps.sum()),
    )
