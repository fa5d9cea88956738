"""A screening's report in a real browser."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from sumo_stochnode._cli import main
from sumo_stochnode._screen import local
from support.bypass import bypass

IDEAS = """
[variants."<img src=x>"]
close_edge = { edge = "main" }

[variants.idle]
set_speed = { edge = "north", speed = 13.9 }

[variants.calm]
set_speed = { edge = ["main", "after"], speed = { grid = [5, 8, 11] } }
"""
PICTURE = """async () => {
  await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  return document.getElementById("variant-map").toDataURL();
}"""


def screened(folder, ideas, *options):
    (folder / "ideas.toml").write_text(ideas)
    command = ["screen", "-c", str(bypass(folder, green=45)), "--variants", str(folder / "ideas.toml")]
    assert main([*command, "-o", str(folder / "out"), "--workers", "1", *options]) == 0
    return folder / "out"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return screened(
        tmp_path_factory.mktemp("screening"), IDEAS, "--scales", "0.8,2.5", "--probability", "0.5"
    )


def test_ranking_draws_each_change_inside_its_band(open_page, out):
    page, table = open_page(out / "report.html"), pd.read_csv(out / "variants.csv")
    rows = page.locator("button.rank-row")
    expect(rows.locator("> span:nth-child(2)")).to_have_text(table.variant.tolist())
    dots = [dot.bounding_box()["x"] + 4 for dot in rows.locator(".dot").all()]
    assert dots == sorted(dots)
    band = rows.last.locator(".range").bounding_box()
    assert band["x"] < dots[-1] < band["x"] + band["width"]
    rows.filter(has_text="idle").click()
    expect(page.locator("#variant-summary")).to_contain_text("cannot be told apart from base")
    expect(page.locator(".rank-row.tied", has_text="base")).to_have_count(1)
    expect(page.locator(".rank-row.tied", has_text="scale")).to_have_count(0)


def test_picked_variant_shows_its_edges_junctions_map_and_queue(open_page, out):
    page = open_page(out / "report.html")
    before = page.evaluate(PICTURE)
    page.locator("[data-table='0'] tr", has_text="<img").click()
    expect(page.locator("img")).to_have_count(0)
    edges = pd.read_csv(out / "variant_edges.csv").query("variant == '<img src=x>'").set_index("edge")
    for edge, sign in (("round", "+"), ("main", "−")):
        row = page.locator("#variant-edges tr", has=page.locator(f"[title='{edge}']"))
        expect(row.locator("td").nth(1)).to_have_text(f"{sign}{abs(edges.time_change[edge]) / 3600:.2f}")
    expect(page.locator("#variant-junctions tr", has_text="C").last).to_contain_text("−")
    row.click()
    expect(page.locator("#variant-detail h2")).to_have_text("main")
    expect(page.locator("#variant-detail svg .mass")).to_have_count(1)  # nobody halts on a closed road
    expect(page.locator("#variant-detail svg .sumo")).to_have_count(1)
    picked = page.evaluate(PICTURE)
    page.select_option("#variant-measure", "Mean queue")
    expect(page.locator("#variant-legend")).to_contain_text("Mean queue, variant − base")
    assert len({before, picked, page.evaluate(PICTURE)}) == 3


def test_each_grid_has_a_curve_whose_points_pick_their_variant(open_page, out):
    page = open_page(out / "report.html")
    expect(page.locator("#curves h3")).to_have_text(["demand, by scale", "calm, by speed"])
    page.locator("#curves svg").last.locator(".point").nth(1).click()
    expect(page.locator("#variant-name")).to_have_value("calm speed=8")


def test_tile_and_table_share_one_meaning_of_spillback(open_page, tmp_path):
    out = screened(tmp_path, IDEAS.split("[variants.calm]")[0], "--scale", "3", "--min-length", "250")
    listed = (
        pd.read_csv(out / "variants.csv", na_filter=False, index_col="variant")
        .spillback_edges["base"]
        .split()
    )
    page = open_page(out / "report.html")
    assert "side" not in listed  # which is full, and shorter
    expect(page.locator("#totals strong").last).to_have_text(str(len(listed)))
    expect(page.locator("#totals")).to_contain_text("of 250 m or more, full for 10% of a period")


def test_page_stays_usable_with_500_variants(open_page, tmp_path, monkeypatch):
    outcomes, evaluate = [], local.evaluate

    def solved_once(job, variant):
        outcomes.append(outcomes[0] if outcomes else evaluate(job, variant))
        return outcomes[0]

    monkeypatch.setattr(local, "evaluate", solved_once)
    ideas = f"""[variants.many]
    set_speed = {{ edge = "main", speed = {{ grid = {list(range(5, 30))} }} }}
    scale_demand = {{ factor = {{ grid = {list(range(1, 21))} }} }}"""
    page = open_page(screened(tmp_path, ideas) / "report.html")
    expect(page.locator("button.rank-row")).to_have_count(501)
    assert page.evaluate("document.body.scrollHeight") < 4500
    page.fill("#variant-filter", "speed=29 factor=20")
    page.locator("button.rank-row:visible").click()
    expect(page.locator("#variant-name")).to_have_value("many speed=29 factor=20")
