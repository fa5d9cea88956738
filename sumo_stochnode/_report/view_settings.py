"""View settings with which sumo-gui colours the streets by the queues in queues.xml."""

from pathlib import Path
from xml.etree import ElementTree

from sumo_stochnode._report.layers import RISING, UNUSED
from sumo_stochnode._result.tables import LONGEST_QUEUE

# sumo-gui picks a scheme by its place in a built-in list.
_SCHEME, _SCHEME_PLACE = "by edgeData (numerical, streetwise)", 33
_METRES = (0, 10, 25, 50, 100, 200)  # from which each colour holds


def dump_view_settings(path: Path) -> None:
    root = ElementTree.Element("viewsettings")
    scheme = ElementTree.SubElement(root, "scheme", name="stochnode queues")
    ElementTree.SubElement(scheme, "background", backgroundColor="white")
    shown = {"laneEdgeMode": str(_SCHEME_PLACE), "edgeData": LONGEST_QUEUE}
    edges = ElementTree.SubElement(scheme, "edges", shown)
    colours = ElementTree.SubElement(edges, "colorScheme", name=_SCHEME, interpolated="0")
    ElementTree.SubElement(colours, "entry", color=UNUSED, name="missing data")
    for colour, metres in zip(RISING, _METRES, strict=True):
        ElementTree.SubElement(colours, "entry", color=colour, threshold=str(metres))
    junctions = ElementTree.SubElement(scheme, "junctions", junctionMode="0")
    uniform = ElementTree.SubElement(junctions, "colorScheme", name="uniform")
    ElementTree.SubElement(uniform, "entry", color=UNUSED)
    ElementTree.SubElement(scheme, "legend", showColorLegend="1", showSizeLegend="1")
    ElementTree.indent(root, "    ")
    ElementTree.ElementTree(root).write(path, "UTF-8", xml_declaration=True)
