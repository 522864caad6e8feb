"""Ctrl-C must be seen inside the kernels, not only once they have returned."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from mocd._core import Deadline, Engine, LocalSearch

from reference import kernel_graph, planted

ENDLESS = "max_iter=10**9, n_iter_no_change=None"
SCRIPT = """
import signal, threading
import networkx as nx
from mocd import *
from reference import planted

signal.signal(signal.SIGINT, signal.default_int_handler)
graph = Graph(planted(200, 20)[0])
for model in {models}:
    try:
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        model.fit(graph)
    except KeyboardInterrupt:
        print(hasattr(model, "labels_"), end=" ")
print(Louvain().fit(nx.ring_of_cliques(4, 5)).n_clusters_)
"""


def test_fits_that_would_never_end_stop_and_leave_the_process_usable():
    models = [
        f"HPMOCD({ENDLESS})",
        f"HPMOCD.published({ENDLESS})",
        f"PRISM({ENDLESS})",
        f"PRISM.published({ENDLESS})",
        f"MOCDPSO({ENDLESS})",
        "ReducedCostSearch(n_restarts=2000, shake_rounds=100)",
    ]
    result = subprocess.run(
        [sys.executable, "-c", SCRIPT.format(models=", ".join(models))],
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert result.stdout.split() == ["False"] * len(models) + ["4"], result.stderr


def test_one_long_call_stops_before_its_last_row(interruptible):
    graph, deadline = kernel_graph(planted(100, 20)[0]), Deadline()
    population = np.tile(np.arange(graph.n_nodes, dtype=np.int32), (20_000, 1))
    search = LocalSearch(graph, deadline, 0, 1)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        search.improve(population, np.ones(len(population)), 0)
        deadline.check()
    assert population[-1].max() == graph.n_nodes - 1


def test_the_engine_stops_between_sweeps():
    labels = np.arange(2000, dtype=np.int32)
    assert (
        Engine(kernel_graph(planted(100, 20)[0]), Deadline(-1)).run(labels, 1, 0) == 0
    )
    assert len(set(labels)) == 2000
