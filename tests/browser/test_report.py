"""The report in a real browser."""

import networkx as nx
import pytest
from playwright.sync_api import expect

import sumo_stochnode as sn
from sumo_stochnode._report import Column, Section, dump_report, payload
from support import road, write_scenario

NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@pytest.fixture
def show(open_page, tmp_path):
    def write_and_open(result, **options):
        dump_report(result, tmp_path / "report.html", **options)
        return open_page(tmp_path / "report.html")

    return write_and_open


def two_way_street(east="east", west="west", name=""):
    """Both directions share one line, so only the map's own shift can part them."""
    graph = nx.DiGraph(end=600)
    link = dict(length=200, speed=10, name=name)
    graph.add_node(east, **link, shape=[[0, 0], [200, 0]], demand=0.2, service_rate=0.25)
    graph.add_node(west, **link, shape=[[200, 0], [0, 0]], demand=0.1, service_rate=0.5)
    return graph


def picture(page):
    page.evaluate(NEXT_FRAME)
    return page.evaluate("document.getElementById('map').toDataURL()")


def map_centre(page):
    page.evaluate(NEXT_FRAME)
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_page_opens_on_the_worst_edge_with_its_charts(show, demo_result):
    page = show(demo_result)
    expect(page.locator("#totals")).to_contain_text(f"{demo_result.totals.demand:,.0f}")
    worst = demo_result.edges().groupby("edge").time_loss.sum().idxmax()
    expect(page.locator("#detail h2")).to_have_text(worst)
    expect(page.locator("#detail svg .band")).to_have_count(2)
    expect(page.locator("#detail svg line.storage")).to_have_count(2)
    assert page.locator("#detail svg .mass").count() > 10


@pytest.mark.parametrize(("lefthand", "below", "above"), [(False, "east", "west"), (True, "west", "east")])
def test_click_picks_the_direction_on_its_driving_side(show, lefthand, below, above):
    graph = two_way_street()
    graph.graph["sumo"] = {"lefthand": lefthand}
    page = show(sn.solve(graph))
    x, y = map_centre(page)
    for shift, edge in ((-5, above), (5, below), (-5, above)):
        page.mouse.click(x, y + shift)
        expect(page.locator("#detail h2")).to_have_text(edge)


def test_map_pans_zooms_and_fits_again(show):
    page = show(sn.solve(two_way_street()))
    x, y = map_centre(page)
    fitted = picture(page)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 100, steps=3)
    page.mouse.up()
    panned = picture(page)
    page.mouse.move(x, y + 95)
    expect(page.locator("#tooltip")).to_contain_text("west")
    page.mouse.wheel(0, -300)
    page.wait_for_function("(old) => document.getElementById('map').toDataURL() !== old", arg=panned)
    page.click("#zoom-fit")
    assert picture(page) == fitted != panned


def test_slider_and_measure_recolour_the_map(show, demo_result):
    page = show(demo_result)
    in_the_rush = picture(page)
    page.locator("#time").fill("0")
    expect(page.locator("#period")).to_have_text("0:00 to 0:05")
    early = picture(page)
    page.select_option("#measure", "spillback_probability")
    expect(page.locator("#legend")).to_contain_text("25% to 50%")
    assert len({in_the_rush, early, picture(page)}) == 3
    page.click("#play")
    expect(page.locator("#period")).not_to_have_text("0:00 to 0:05")


def test_table_sorts_filters_and_selects(show, demo_result):
    page = show(demo_result)
    page.locator("#time").fill("4")
    rows = demo_result.edges().query("begin == 1200").set_index("edge")
    first = page.locator("#edges tbody tr").first
    for edge in (rows.flow.idxmax(), rows[rows.flow > 0].flow.idxmin()):
        page.locator("#edges th", has_text="Flow").click()
        expect(first.locator("td").nth(7)).to_have_text(f"{rows.flow[edge]:,.0f}")
    page.fill("#filter", "north_c")
    first.click()
    expect(page.locator("#detail h2")).to_have_text("north_C")
    expect(page.locator("#detail dl")).to_contain_text(f"{rows.delay['north_C']:.1f} s")


def test_ids_names_and_warnings_stay_text(show):
    markup = "</script><!--<img src=x onerror=alert(1)> {{ 1 + 1 }} \"'& Straße"
    graph = two_way_street(markup, "__proto__", name=markup)
    graph.graph["warnings"] = [markup]
    page = show(sn.solve(graph), title=markup)
    for place in ("h1", "#warnings", "#detail h2", "#detail .note", "#edges .edge", "#edges .street"):
        expect(page.locator(place).first).to_contain_text(markup)
    page.locator("#edges .edge", has_text="__proto__").click()
    expect(page.locator("#detail h2")).to_have_text("__proto__")
    expect(page.locator("img")).to_have_count(0)


def test_large_report_unpacks_itself(show, demo_result, monkeypatch):
    plain = show(demo_result).inner_text("main")
    monkeypatch.setattr(payload, "_PLAIN_CHARACTERS", 0)
    page = show(demo_result)
    assert page.text_content("#data").startswith('"H4sI')
    assert page.inner_text("main") == plain


def test_graph_without_shapes_or_traffic_still_shows(show):
    graph = nx.DiGraph(end=60)
    graph.add_node("alone", length=100, speed=10)
    page = show(sn.solve(graph))
    page.mouse.click(*map_centre(page))
    expect(page.locator("#detail")).to_contain_text("No traffic uses this edge")


def test_further_section_sorts_and_links_to_edges(show, demo_result):
    table = {"variant": ["a", "b", "failed"], "change": [-0.25, 0.5, None], "most": [["A_D"], "C_B F_I", ""]}
    columns = [Column("variant", "Variant"), Column("change", "Change", percent=True, bar=True)]
    page = show(
        demo_result, sections=[Section("Variants", table, [*columns, Column("most", "Most", edges=True)])]
    )
    section = page.locator("[data-table='0']")
    section.locator("th", has_text="Change").click()
    expect(section.locator("td:nth-child(2)")).to_have_text(["50%", "−25%", "–"])
    section.get_by_text("F_I").click()
    expect(page.locator("#detail h2")).to_have_text("F_I")


def test_comparison_has_a_map_of_differences_and_scatter_plots_to_click(show, tmp_path):
    flow = '<flow id="f" from="e0" to="e1" period="exp(0.15)"/>'
    config = write_scenario(tmp_path, road(tmp_path, signal=(27, 3, 30)), flow)
    comparison = sn.compare(sn.read_sumo(config), seeds=2)
    page = show(comparison)
    expect(page.locator("#legend")).to_contain_text("model − SUMO")
    expect(page.locator("#scatters canvas")).to_have_count(6)
    expect(page.locator("#detail svg .sumo")).to_have_count(3)
    # The first plot is of time loss, on square-root axes that end 5% past the largest value.
    losses = comparison.edges().set_index("edge")[["time_loss_sumo", "time_loss_model"]]
    across, up = (losses.loc["e1"] / (1.05 * losses.to_numpy().max())) ** 0.5
    plot = page.locator("#scatters canvas").first
    box = plot.bounding_box()
    plot.click(position={"x": 52 + across * (box["width"] - 66), "y": 8 + (1 - up) * (box["height"] - 44)})
    expect(page.locator("#detail h2")).to_have_text("e1")
