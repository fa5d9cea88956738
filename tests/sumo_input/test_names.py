"""Every element, attribute and option in SUMO's own schemas has a class, and defaults raise no warning."""

from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from sumo_stochnode.converters._read.names.elements import ATTRIBUTES, CHILDREN
from sumo_stochnode.converters._read.names.options import OPTIONS, long_name
from support import crossroads, run_tool, sumo_home, write_scenario, write_xml

XSD = "{http://www.w3.org/2001/XMLSchema}"
CAR = '<trip id="car" depart="0" from="WC" to="CE"/>'


def named_types(path):
    root = ElementTree.parse(path).getroot()
    types = {node.get("name"): node for node in root if node.tag != f"{XSD}element"}
    for include in root.findall(f"{XSD}include"):
        if "onfiguration" not in include.get("schemaLocation"):
            types |= named_types(path.parent / include.get("schemaLocation"))
    return types


def members(node, types):
    """The elements and attributes that a type declares or inherits."""
    for child in node:
        if child.tag in (f"{XSD}element", f"{XSD}attribute"):
            yield child
            continue
        if base := child.get("base") or child.get("ref"):
            yield from members(types.get(base, ()), types)
        yield from members(child, types)


def classes(element, tag, types):
    """Each name under an element with its class. An ignored or harmless element stands for all it holds."""
    for member in members(types[element.get("type")] if element.get("type") else element, types):
        name = member.get("name")
        if member.tag == f"{XSD}attribute":
            if tag not in ("net", "additional"):  # a root says only how the file was built
                yield f"{tag}@{name}", ATTRIBUTES[tag].class_of(name)
        elif name != "param":
            kind = CHILDREN[tag].class_of(name) if tag in CHILDREN else None
            yield f"{tag}/{name}", kind
            if kind == "honoured":
                yield from classes(member, name, types)


@pytest.mark.parametrize("schema", ["net", "routes", "additional", "taz", "turns"])
def test_every_name_in_sumos_schemas_has_a_class(schema):
    path = sumo_home() / f"data/xsd/{schema}_file.xsd"
    root = ElementTree.parse(path).find(f"{XSD}element")
    found = dict(classes(root, "net" if schema == "net" else "additional", named_types(path)))
    assert len(found) > 8
    assert [name for name, kind in found.items() if kind is None] == []


def test_every_option_has_a_class_and_its_default_raises_no_warning(crossing, tmp_path):
    run_tool("sumo", "--save-template", tmp_path / "all.sumocfg")
    options = [
        option for section in ElementTree.parse(tmp_path / "all.sumocfg").getroot() for option in section
    ]
    for option in options:
        assert OPTIONS.class_of(option.tag), option.tag
        for synonym in set(option.get("synonymes", "").split()) - {"T"}:  # jtrrouter has its own T
            assert OPTIONS.class_of(long_name(synonym)) == OPTIONS.class_of(option.tag), synonym
    ignored = {name for name, kind in OPTIONS.classes.items() if kind == "ignored"}
    assert ignored <= {option.tag for option in options}
    routes = write_xml(tmp_path / "car.xml", "routes", CAR)
    assert sn.read_sumo(tmp_path / "all.sumocfg", net=crossing, routes=routes).graph["warnings"] == []


def test_the_usual_output_of_sumos_tools_raises_no_warning(tmp_path):
    options = "--sidewalks.guess --crossings.guess --bikelanes.guess --output.original-names"
    net = crossroads(tmp_path, options=(*options.split(), "--tls.default-type", "actuated"), numLanes=2)
    routes = """<vType id="t" lcStrategic="1.0" impatience="0" emissionClass="Zero" laneChangeModel="LC2013">
        <param key="has.ssm.device" value="true"/><param key="has.taxi.device" value="false"/></vType>"""
    wizard = {"device.rerouting.adaptation-steps": 18, "device.rerouting.adaptation-interval": 10}
    wizard |= {"tls.actuated.jam-threshold": 30, "duration-log.statistics": True}
    graph = sn.read_sumo(write_scenario(tmp_path, net, routes + CAR, **wizard))
    assert graph.graph["warnings"] == []
    assert float(graph.graph["signals"]["C"]["parameters"]["jam-threshold"]) == 30


def test_many_unknown_names_share_a_warning(crossing, tmp_path):
    params = "".join(f'<param key="own{number}" value="1"/>' for number in range(50))
    graph = sn.read_sumo(write_scenario(tmp_path, crossing, f'<vType id="t">{params}</vType>{CAR}'))
    assert len(graph.graph["warnings"]) == 21
    assert graph.graph["warnings"][-1].startswith("Further unknown names are ignored: 30")
