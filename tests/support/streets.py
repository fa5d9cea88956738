"""Small hand-built graphs with regular service, as an import would make them."""

import networkx as nx

TOWN = 13.89


def street(lengths, demand, *, end=3600, **first_link):
    """Links "0", "1", ... in a row, with demand on the first."""
    graph = nx.DiGraph(begin=0, end=end)
    for number, length in enumerate(lengths):
        graph.add_node(str(number), length=length, speed=TOWN)
        if number:
            graph.add_edge(str(number - 1), str(number), fraction=1.0, connections=[way()])
    graph.nodes["0"].update(demand=demand, **first_link)
    return graph


def way(from_lane=0, to_lane=0, **attributes):
    return {"from_lane": from_lane, "to_lane": to_lane, **attributes}


def add_signal(graph, source, target, phases, *, name="S", index=0, **program):
    """Put a movement under a signal with phases of (duration, state)."""
    for connection in graph[source][target]["connections"]:
        connection.update(signal=name, signal_index=index)
    phases = [{"duration": duration, "state": state} for duration, state in phases]
    graph.graph.setdefault("signals", {})[name] = {"phases": phases, **program}
    return graph


def signalled_street(demand, *, lengths=(400, 200), green=27, cycle=60, **first_link):
    """A street whose last junction has a signal."""
    last = len(lengths) - 1
    phases = [(green, "G"), (3, "y"), (cycle - green - 3, "r")]
    return add_signal(street(lengths, demand, **first_link), str(last - 1), str(last), phases)


def last_period(result):
    """The edge table of the last period, by edge."""
    table = result.edges()
    return table[table.end == table.end.max()].set_index("edge")
