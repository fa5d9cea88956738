"""edgeData that the model writes itself, to stand in for runs of SUMO."""

import re

import sumo_stochnode as sn


def runs_of(graph, folder, factors=(1, 1, 1), period=900):
    """A file for each factor, with the graph's losses multiplied by it."""
    sn.write_edgedata(sn.solve(graph, period=period), folder / "true.xml")
    text, files = (folder / "true.xml").read_text(), []
    for number, factor in enumerate(factors):
        files.append(folder / f"run{number}.xml")
        scaled = re.sub(
            r'(timeLoss|waitingTime)="(.*?)"', lambda m, f=factor: f'{m[1]}="{float(m[2]) * f}"', text
        )
        files[-1].write_text(scaled)
    return files
