"""The shares in which the vehicles that enter a link now will turn. Equation 28 of docs/model.md."""

from sumo_stochnode._models.slotted.records.demand import Demand, Order
from sumo_stochnode._models.slotted.records.lanes import Lanes, Link
from sumo_stochnode._support.jit import subkernel


@subkernel
def set_shares(demand: Demand, now: int) -> None:
    """Go by the clock, unless the vehicles come in a known order."""
    while demand.bin_start[demand.clock_bin[0] + 1] <= now + 0.5:
        demand.clock_bin[0] += 1
        for stream in range(0 if len(demand.orders) else len(demand.shares)):
            demand.shares[stream] = demand.stream_share[demand.clock_bin[0], stream]


@subkernel
def keep_order(lanes: Lanes, demand: Demand, link: Link, order: Order) -> None:
    """The nth vehicle of a group turns as the nth was expected to, however late a queue has made it."""
    if order.first_stream == order.last_stream:
        return
    for index in range(lanes.queues[link.first_lane].first_cell, lanes.queues[link.last_lane - 1].last_cell):
        if lanes.cells[index].inflow > 0:
            number = demand.cell_group[index]
            group = demand.groups[number]
            while group.entered >= group.until:
                group.bin += 1
                group.until = demand.expected[group.bin, number]
                for stream in range(order.first_stream, order.last_stream):
                    if demand.stream_group[stream] == number:
                        demand.shares[stream] = demand.stream_share[group.bin, stream]
            group.entered += lanes.cells[index].inflow
