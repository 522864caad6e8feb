"""mocd inside other programs: scanpy, networkx and a web browser."""

from __future__ import annotations

import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

import mocd
from benchmarks.datasets import blob_neighbors, with_weights
from benchmarks.measuring import SEEDS, Bench, Row, timed

# The time until the browser has painted the new scale.
_SLIDE = """async (place) => {
    const start = performance.now(), slider = document.getElementById("scale");
    slider.value = place;
    slider.dispatchEvent(new Event("input"));
    while (document.body.dataset.shown != place) await new Promise(setTimeout);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return (performance.now() - start) / 1000;
}"""


def in_scanpy(bench: Bench) -> Iterator[Row]:
    import pandas as pd
    import scanpy

    links = with_weights(blob_neighbors(50_000)).adjacency
    names = pd.DataFrame(index=np.arange(50_000).astype(str))
    cells = scanpy.AnnData(obs=names, obsp={"links": links})
    ours = np.median([timed(mocd.tl.hpmocd, cells, obsp="links")[0] for _ in range(3)])
    for options in {}, {"n_iterations": 2}:
        theirs = timed(
            scanpy.tl.leiden, cells, obsp="links", flavor="igraph", **options
        )[0]
        yield {
            "scanpy's iterations": str(options.get("n_iterations", "its default")),
            "scanpy.tl.leiden": f"{theirs:.1f}",
            "mocd.tl.hpmocd": f"{ours:.1f}",
        }


def in_networkx(bench: Bench) -> Iterator[Row]:
    warnings.filterwarnings("ignore", "Note: conversions to backend graphs")
    for name, is_weighted in ("cora", False), ("cora, weighted", True), ("as", False):
        adjacency = bench.network(name).adjacency
        graph = nx.from_scipy_sparse_array(adjacency)
        graph = graph if is_weighted else nx.Graph(list(graph.edges))
        runs = [
            [
                timed(
                    nx.community.louvain_communities, graph, seed=seed, backend=backend
                )
                for backend in ("mocd", "networkx")
            ]
            for seed in SEEDS
        ]
        ours, theirs = np.median(
            [[seconds for seconds, _ in run] for run in runs], axis=0
        )
        values = [
            [nx.community.modularity(graph, found) for _, found in run] for run in runs
        ]
        yield {
            "graph": name,
            "seconds": f"{ours:.3f}",
            "faster than networkx": f"{theirs / ours:.0f}×",
            "Q": f"{np.mean(values, axis=0)[0]:.4f}",
            "networkx's Q": f"{np.mean(values, axis=0)[1]:.4f}",
        }


def in_browser(bench: Bench) -> Iterator[Row]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder:
        installed, path = (
            shutil.which("chromium-headless-shell"),
            Path(folder) / "r.html",
        )
        page = driver.chromium.launch(executable_path=installed).new_page()
        for network in map(
            bench.network, ("football", "eu-core", "cora", "LFR(100,000, 0.3)")
        ):
            model = mocd.HPMOCD(random_state=0).fit(network.adjacency)
            seconds = timed(mocd.plot.report, model, path)[0]
            moves = []
            for is_open in False, True:
                page.goto(path.as_uri())
                page.wait_for_selector("body[data-shown]")
                if is_open:
                    page.click("#communities tr")
                places = range(int(page.get_attribute("#scale", "max")) + 1)
                moves += [page.evaluate(_SLIDE, place) for place in places]
            yield {
                "graph": network.name,
                "seconds to write": f"{seconds:.1f}",
                "MB": f"{path.stat().st_size / 1e6:.1f}",
                "scales": str(len(places)),
                "a move, median": f"{np.median(moves):.2f}",
                "at most": f"{max(moves):.2f}",
            }
