"""The report in a real browser. These tests skip without Playwright and Chromium."""

import csv
import io
import shutil

import networkx as nx
import pytest

from mocd import HPMOCD, plot
from mocd.cli import main

from reference import planted

playwright = pytest.importorskip("playwright.sync_api")
HOSTILE = "</script><img src=x onerror=alert(1)>"
ODD = {"Valjean": HOSTILE, "Javert": "=1+1", "Myriel": 'a, "b"\n<b>c</b>'}


@pytest.fixture(scope="module")
def browser():
    names = "chromium-headless-shell", "chromium", "chromium-browser"
    installed = next(filter(None, map(shutil.which, names)), None)
    with playwright.sync_playwright() as driver:
        try:
            yield driver.chromium.launch(executable_path=installed)
        except playwright.Error as error:
            pytest.skip(f"no Chromium: {error}")


@pytest.fixture
def visit(browser, tmp_path):
    """Open a report, and fail on any error, dialog or request beyond the file."""
    page, faults = browser.new_page(viewport={"width": 1200, "height": 950}), []
    page.on("console", lambda note: note.type == "error" and faults.append(note.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.endswith("/report.html") or faults.append(r.url))

    def visit(source=None):
        if source is not None:
            plot.report(source, tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_selector("body[data-shown]")
        return page

    yield visit
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def model():
    return HPMOCD(random_state=0).fit(nx.relabel_nodes(nx.les_miserables_graph(), ODD))


def slide(page, place):
    page.fill("#scale", str(place))
    page.wait_for_selector(f'body[data-shown="{place}"]')


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    text = download.value.path().read_bytes().decode()
    return list(csv.reader(io.StringIO(text)))


def colors(page):
    return page.evaluate("document.getElementById('network').data[1].marker.color")


def test_the_slider_moves_through_the_scales(visit, model):
    page = visit(model)
    assert page.inner_text("#summary").startswith(f"{model.n_clusters_} communities")
    counts = []
    for place in range(int(page.get_attribute("#scale", "max")) + 1):
        slide(page, place)
        counts.append(int(page.inner_text("#summary").split()[0]))
        assert page.locator("#communities tr").count() == min(counts[-1], 60)
        assert page.locator("#flow .sankey-link").count() > 0
    assert counts == [member.n_clusters for member in model.pareto_front_.scales(12)]
    page.click("#pick")
    assert page.inner_text("#summary").endswith("This is the pick.")


def test_colours_stay_with_their_communities(visit, model):
    page = visit(model)
    before = colors(page)
    assert len(set(before)) == model.n_clusters_
    slide(page, int(page.input_value("#scale")) + 1)
    assert sum(a == b for a, b in zip(before, colors(page), strict=True)) > 60


def test_names_stay_text_and_are_found(visit, model):
    page = visit(model)
    page.fill("#search", "ONERROR")
    label = next(i for i, nodes in enumerate(model.communities_) if HOSTILE in nodes)
    assert f"{HOSTILE} is in community {label}," in page.inner_text("#found")
    assert HOSTILE in page.inner_text("#communities")
    assert "</script><img" in page.text_content("#network")
    assert page.locator("img, #communities b").count() == 0
    page.fill("#search", "nobody")
    assert "No node" in page.inner_text("#found")


def test_the_download_is_the_chosen_partition(visit, model):
    page = visit(model)
    header, *rows = downloaded(page)
    assert header == ["node", "community"]
    assert [int(label) for _, label in rows] == model.labels_.tolist()
    assert {HOSTILE, "'=1+1", ODD["Myriel"]} <= {name for name, _ in rows}
    slide(page, 0)
    coarsest = model.pareto_front_.scales(12)[0]
    assert [int(label) for _, label in downloaded(page)[1:]] == coarsest.labels.tolist()


def test_a_large_graph_is_drawn_as_its_communities(visit):
    page = visit(HPMOCD(random_state=0).fit(planted(80, 20)[0]).pareto_front_)
    assert len(colors(page)) == 60
    assert "20 smaller" in page.inner_text("#rest")
    page.fill("#search", "159")
    assert page.inner_text("#found li").startswith("159 is in")


def test_labels_that_are_not_on_the_front(visit):
    model = HPMOCD(n_clusters=17, random_state=0).fit(nx.ring_of_cliques(4, 6))
    assert [
        int(row[1]) for row in downloaded(visit(model))[1:]
    ] == model.labels_.tolist()


def test_a_graph_without_edges(visit):
    assert visit(HPMOCD().fit(nx.empty_graph(3))).is_visible("#verdict")


def test_the_command_writes_it(visit, tmp_path):
    assert (
        main(
            ["detect", "--example", "karate", "--report", str(tmp_path / "report.html")]
        )
        == 0
    )
    assert "34 nodes" in visit().inner_text("#title")
