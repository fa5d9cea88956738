"""Small networks, built by the real netconvert."""

from itertools import pairwise
from pathlib import Path
from xml.sax.saxutils import quoteattr

from support.sumo import run_tool, write_xml


def build_net(folder, nodes, edges, *, connections="", signals="", options=()):
    """Write net.net.xml into `folder` and return its path.

    `nodes` is `{id: (x, y)}` and `edges` is `{id: (from, to)}`. A dict as a third item holds further
    attributes, such as `{"type": "traffic_light"}` or `{"numLanes": 2}`. `connections` and `signals` are
    fragments of netconvert's plain XML. There are no U-turns unless `connections` names them.
    """
    folder = Path(folder)
    arguments = ["--no-turnarounds", "--offset.disable-normalization", *options]
    for option, root, body in (
        ("-n", "nodes", _elements("node", ("x", "y"), nodes)),
        ("-e", "edges", _elements("edge", ("from", "to"), edges)),
        ("-x", "connections", connections),
        ("-i", "tlLogics", signals),
    ):
        if body:
            arguments += [option, write_xml(folder / f"plain.{root}.xml", root, body)]
    run_tool("netconvert", *arguments, "-o", folder / "net.net.xml")
    return folder / "net.net.xml"


def road(folder, lengths=(200, 200), *, signal=None, options=(), **edge):
    """A straight road of edges e0, e1, ... between nodes n0, n1, ... `edge` holds attributes for all.

    `signal=(green, yellow, red)` puts a fixed-time signal "n1" at the end of e0.
    """
    nodes = {f"n{index}": (sum(lengths[:index]), 0) for index in range(len(lengths) + 1)}
    edges = {f"e{index}": (*ends, edge) for index, ends in enumerate(pairwise(nodes))}
    program = ""
    if signal:
        nodes["n1"] = (*nodes["n1"], {"type": "traffic_light"})
        phases = "".join(
            f'<phase duration="{duration}" state="{state * int(edge.get("numLanes", 1))}"/>'
            for duration, state in zip(signal, "Gyr", strict=True)
            if duration
        )
        program = f'<tlLogic id="n1" programID="0" type="static" offset="0">{phases}</tlLogic>'
    return build_net(folder, nodes, edges, signals=program, options=options)


def crossroads(folder, kind="traffic_light", *, arm=200, options=(), **edge):
    """Junction "C" of SUMO type `kind`, with edges NC, CN, EC, CE, SC, CS, WC, CW. East-west is major."""
    ends = {"N": (0, arm), "E": (arm, 0), "S": (0, -arm), "W": (-arm, 0)}
    edges = {
        start + end: (start, end, {"priority": 2 if side in "EW" else 1, **edge})
        for side in ends
        for start, end in ((side, "C"), ("C", side))
    }
    return build_net(folder, {"C": (0, 0, {"type": kind}), **ends}, edges, options=options)


def _elements(tag, names, descriptions):
    lines = []
    for identifier, (first, second, *further) in descriptions.items():
        attributes = {"id": identifier, names[0]: first, names[1]: second, **(further[0] if further else {})}
        text = " ".join(f"{name}={quoteattr(str(value))}" for name, value in attributes.items())
        lines.append(f"<{tag} {text}/>")
    return "\n".join(lines)
