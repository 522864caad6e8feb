"""The pages that the README links to are plain enough for a code host to show."""

import re
import runpy
import sys
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

from mocd import HPMOCD

core, nodes = map(pytest.importorskip, ["docutils.core", "docutils.nodes"])
ROOT = Path(__file__).parents[1]
README, BENCHMARKS = ROOT / "README.rst", ROOT / "doc" / "benchmarks.rst"
NUMBER = r"\d+(?:[.,]\d+)*"
ONLY_FOR_SPHINX = "index.rst", "api.rst"
PAGES = [page for page in ROOT.glob("doc/*.rst") if page.name not in ONLY_FOR_SPHINX]
pytestmark = pytest.mark.skipif(not PAGES, reason="needs the source tree")


@cache
def parsed(page):
    """Any unknown role or directive is an error, and so is an included file."""
    settings = {"halt_level": 2, "file_insertion_enabled": False, "raw_enabled": False}
    settings["syntax_highlight"] = "none"
    return core.publish_doctree(page.read_text("utf-8"), settings_overrides=settings)


def targets_of(page):
    tree = parsed(page)
    links = [link.get("refuri", "://") for link in tree.findall(nodes.reference)]
    links += [image["uri"] for image in tree.findall(nodes.image)]
    return [link.partition("#")[::2] for link in links if "://" not in link]


def anchors_of(page):
    """Those that Sphinx and a code host spell alike."""
    titles = [title.astext() for title in parsed(page).findall(nodes.title)]
    hosted = {re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles}
    return hosted & set(map(nodes.make_id, titles))


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda p: p.name)
def test_every_link_and_picture_leads_somewhere(page):
    for name, anchor in targets_of(page):
        assert (page.parent / name).is_file() and not name.endswith(ONLY_FOR_SPHINX)
        assert not anchor or anchor in anchors_of(page.parent / name)


def test_the_readme_links_to_every_page():
    linked = {ROOT / name for name, _ in targets_of(README)}
    assert set(PAGES) <= linked


def test_the_table_of_capabilities_is_that_of_the_code():
    table = runpy.run_path(str(ROOT / "tools" / "write_capabilities.py"))["table"]()
    assert table in (ROOT / "doc" / "choosing.rst").read_text("utf-8")


def test_the_steps_of_the_default_search_are_functions_that_run_in_that_order():
    (steps,) = parsed(ROOT / "doc" / "algorithms.rst").findall(nodes.literal_block)
    listed = re.findall(r"(?m)^ *(?:\w+\.)?(\w+)", steps.astext())
    called = []

    def note(frame, event, _):
        if event == "call" and frame.f_globals["__name__"].startswith("mocd."):
            called.append(frame.f_code.co_name)

    model, graph = HPMOCD(random_state=0), nx.ring_of_cliques(4, 5)
    sys.setprofile(note)
    try:
        model.fit(graph)
    finally:
        sys.setprofile(None)
    later = iter(called)
    assert len(listed) > 10
    assert [name for name in listed if name not in later] == []


def test_the_example_of_the_readme_runs(tmp_path, monkeypatch, capsys):
    blocks = parsed(README).findall(nodes.literal_block)
    (example,) = (block for block in blocks if "python" in block["classes"])
    monkeypatch.chdir(tmp_path)
    exec(example.astext(), {})
    assert "Napoleon" in capsys.readouterr().out
    assert (tmp_path / "report.html").read_text("utf-8").startswith("<!DOCTYPE html>")


def test_each_figure_of_the_readme_is_in_a_table_of_the_benchmarks():
    tables = parsed(BENCHMARKS).findall(nodes.table)
    measured = set(re.findall(NUMBER, " ".join(table.astext() for table in tables)))
    (claims,) = (
        s for s in parsed(README).findall(nodes.section) if "why" in s["ids"][0]
    )
    bold = [each.astext() for each in claims.findall(nodes.strong)]
    claimed = set(re.findall(NUMBER, " ".join(bold)))
    assert claimed and claimed <= measured


def test_the_manual_can_be_read_in_an_evening():
    def n_words(*pages):
        return sum(len(page.read_text("utf-8").split()) for page in pages)

    assert n_words(README) <= 550
    assert n_words(BENCHMARKS) <= 3_500
    assert n_words(*set(ROOT.glob("doc/*.rst")) - {BENCHMARKS}) <= 19_000
