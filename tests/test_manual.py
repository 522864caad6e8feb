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


@pytest.mark.parametrize("page", [ROOT / "README.rst", *PAGES], ids=lambda p: p.name)
def test_every_link_and_picture_leads_somewhere(page):
    for name, anchor in targets_of(page):
        assert (page.parent / name).is_file() and not name.endswith(ONLY_FOR_SPHINX)
        assert not anchor or anchor in anchors_of(page.parent / name)


def test_the_readme_links_to_every_page():
    linked = {ROOT / name for name, _ in targets_of(ROOT / "README.rst")}
    assert set(PAGES) <= linked


def test_the_table_of_capabilities_is_that_of_the_code():
    table = runpy.run_path(str(ROOT / "tools" / "write_capabilities.py"))["table"]()
    assert table in (ROOT / "doc" / "choosing.rst").read_text("utf-8")


def test_the_walk_through_a_fit_names_functions_that_run_in_that_order():
    page = (ROOT / "doc" / "developing.rst").read_text("utf-8")
    listed = re.findall(r"(?m)^    +([\w.]+)  +(\S+\.py)  ", page)
    called = []

    def note(frame, event, _):
        if event == "call":
            called.append((frame.f_code.co_name, Path(frame.f_code.co_filename)))

    model, graph = HPMOCD(random_state=0), nx.ring_of_cliques(4, 5)
    sys.setprofile(note)
    try:
        model.fit(graph)
    finally:
        sys.setprofile(None)
    assert len(listed) > 20
    later = iter(called)
    for name, file in listed:
        function = name.rpartition(".")[2]
        assert any(own == function and path.match(file) for own, path in later), name
