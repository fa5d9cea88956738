"""The report's junctions, lanes and paths, on a desktop, on a phone and in print."""

import pytest
from playwright.sync_api import expect

import sumo_stochnode as sn
from support.signals import arterial, two_phases
from support.streets import signalled_street, way

COLOUR_AT = """([x, y]) => {
  const canvas = document.getElementById("map");
  return [...canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 1, 1).data];
}"""


@pytest.fixture
def report(open_page, tmp_path):
    def write_and_open(result, **options):
        sn.write_report(result, tmp_path / "report.html", **options)
        return open_page(tmp_path / "report.html")

    return write_and_open


def test_table_lists_the_worst_junction_first_and_follows_the_period(report, demo_result):
    page, table = report(demo_result), demo_result.junctions()
    for period in (4, 0):
        page.select_option("#junction-period", index=period)
        worst = table[table.begin == 300 * period].sort_values("control_delay").iloc[-1]
        cells = page.locator("#junctions tbody tr").first.locator("td")
        expect(cells.nth(0).locator("button")).to_have_text(worst.junction)
        expect(cells.nth(2)).to_have_text(worst.level_of_service)
        expect(cells.nth(3)).to_have_text(f"{worst.control_delay:.1f}")
    expect(page.locator("#period")).to_have_text("0:00 to 0:05")
    expect(page.locator("#junction-list")).to_contain_text("The delays are this model's")


def test_sheet_has_arms_lanes_and_phases(report):
    graph = arterial([0.05, 0.3])
    graph.nodes["side0"]["name"] = "<b>Mill Lane"
    result = sn.solve(graph)
    page = report(result)
    expect(page.locator("#sheet h2")).to_contain_text("s1")
    expect(page.locator("#sheet .arms .road.level-F")).to_have_count(1)
    expect(page.locator("#sheet .arms")).to_contain_text("ahead 1,080 · F")
    page.fill("#junction-filter", "mill")
    page.locator("#junctions tbody tr").click()
    expect(page.locator("#sheet h2")).to_contain_text("s0")
    assert set(page.locator("#sheet .arms .name").all_text_contents()) == {"main0", "<b>Mill Lane"}
    back = result.junctions("lane").set_index("edge").back_of_queue_p95_m["main0"]
    expect(page.locator("#sheet .lane-bars")).to_contain_text(f"{back:.0f} of 250 m")
    expect(page.locator("#sheet")).to_contain_text("cycle 60 s")
    main_road = page.locator("#sheet .phase-bar").nth(1).locator("i")
    assert [light.get_attribute("class") for light in main_road.all()] == ["priority", "yellow", "red", "red"]
    green, yellow = (main_road.nth(phase).bounding_box()["width"] for phase in (0, 1))
    assert green / yellow == pytest.approx(27 / 3, rel=0.05)


def test_edge_shows_its_longest_lane_against_that_lanes_storage(report):
    graph = signalled_street(0.3, lengths=(150, 100), green=5, lanes=[{}, {}])
    graph.add_node("free", length=100, speed=13.89)
    graph.add_edge("0", "free", fraction=0.5, connections=[way(1, 0)])
    graph["0"]["1"]["fraction"] = 0.5
    result = sn.solve(graph)
    edge = result.edges().query("edge == '0'").iloc[-1]
    assert edge.longest_queue_p95_m > 140 > 90 > edge.queue_p95_m
    page = report(result)
    expect(page.locator("#detail .lane-bars .number")).to_have_text(["150 of 150 m", "0 of 150 m"])
    expect(page.locator("#detail text.limit").first).to_have_text("storage 20")
    page.select_option("#lane-choice", "on all lanes")
    expect(page.locator("#detail text.limit").first).to_have_text("storage 40")


@pytest.mark.parametrize(
    ("offset", "words"), [(19, "widest band through all signals lasts 2"), (49, "No band")]
)
def test_time_space_diagram_shows_the_band_that_the_offset_leaves(report, offset, words):
    graph = arterial([0.05, 0.05], main_flow=0.1)
    graph.graph["signals"]["s1"] = two_phases(offset=offset)
    result = sn.solve(graph)
    page = report(result, paths={"eastbound": ["main0", ..., "main2"]})
    expect(page.locator(".path h2")).to_have_text("eastbound")
    expect(page.locator(".path")).to_contain_text(words)
    expect(page.locator(".path dd").nth(3)).to_have_text(
        f"{result.travel_time(['main0', ..., 'main2']).p95[0]:.0f} s"
    )
    assert (page.locator(".time-space .through").count() > 0) == (offset == 19)
    expect(page.locator(".time-space .light.red")).to_have_count(2)
    assert page.locator(".time-space .vehicle").count() > 10


def test_map_colours_the_way_across_a_junction_as_its_traffic(report):
    graph = signalled_street(0.1, lengths=(20, 20))
    graph.nodes["0"]["shape"], graph.nodes["1"]["shape"] = [[0, 0], [20, 0]], [[30, 0], [50, 0]]
    page = report(sn.solve(graph))
    page.wait_for_function(f"() => ({COLOUR_AT})([0.5, 0.5])[3] > 0")
    on_edge, across, beyond = (page.evaluate(COLOUR_AT, [x, 0.5]) for x in (0.25, 0.52, 0.75))
    assert across == on_edge != beyond


def test_nothing_runs_off_a_phone(report, demo_result):
    page = report(demo_result, paths={"south": ["north_C"]})
    page.set_viewport_size({"width": 375, "height": 800})
    too_wide = (
        "[...document.querySelectorAll('html, .scroller')].filter((box) => box.scrollWidth > box.clientWidth)"
    )
    assert page.evaluate(f"{too_wide}.length") == 0
    label = "(cell) => getComputedStyle(cell, '::before').content"
    assert page.locator("#junctions td").nth(3).evaluate(label) == '"Control delay (s)"'


def test_print_has_a_sheet_for_each_listed_junction(report, demo_result):
    page = report(demo_result)
    listed = page.locator("#junctions tbody tr").count()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert listed > 1
    expect(page.locator(".sheet:visible")).to_have_count(listed)
    expect(page.locator("#junction-filter")).to_be_hidden()
    assert page.pdf().count(b"/Type /Page\n") > listed
