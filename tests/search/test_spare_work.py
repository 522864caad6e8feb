"""A fit starts no thread, child or search that it has no room or use for."""

import os
import subprocess
import sys
import threading
from types import SimpleNamespace
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_info

import mocd
from mocd import HPMOCD, MOCDPSO, PRISM, Louvain, TemporalHPMOCD
from mocd._features import layer
from mocd._hpmocd.multilevel import MultilevelEvolution
from mocd._search import restarts
from mocd._utils import blas, cgroups, threads

from reference import planted

CLIQUES = nx.ring_of_cliques(6, 5)


def spy_on(kind, name):
    return mock.patch.object(kind, name, autospec=True, side_effect=getattr(kind, name))


def broods_of(graph, **parameters):
    with spy_on(MultilevelEvolution, "_aim") as aim:
        HPMOCD(random_state=0, **parameters).fit(graph)
    return [call.args[1] for call in aim.call_args_list]


def test_a_brood_that_gains_nothing_is_halved():
    assert broods_of(CLIQUES) == [100, 50, 25]


def test_a_large_graph_breeds_only_if_asked_to_go_on_or_without_a_ladder():
    graph = planted(200, 50)[0]
    assert broods_of(graph) == []
    assert broods_of(graph, max_iter=5, n_iter_no_change=None) == [1, 2]
    assert broods_of(graph, max_iter=1, init="random") == [12]


def test_no_search_starts_after_the_time_is_up():
    with spy_on(restarts, "run_generations") as run, pytest.warns(ConvergenceWarning):
        model = HPMOCD(n_init=50, max_time=1e-9).fit(CLIQUES)
    assert (run.call_count, model.n_clusters_) == (1, 6)


@pytest.mark.parametrize("kind", [PRISM, MOCDPSO, HPMOCD])
@pytest.mark.parametrize("is_published", [False, True])
def test_few_members_are_made_after_the_time_is_up(kind, is_published):
    model = (kind.published if is_published else kind)(max_time=1e-9)
    with pytest.warns(ConvergenceWarning):
        assert len(model.fit(CLIQUES).pareto_front_) <= 6


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}),
        (
            "3:cpu,cpuacct:/a",
            {"cpu/a/cpu.cfs_quota_us": "30", "cpu/a/cpu.cfs_period_us": "10"},
        ),
    ],
)
def test_a_quota_above_the_process_limits_the_cores(line, files, tmp_path, monkeypatch):
    for name, text in (files | {"own": line}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cgroups, "_GROUPS", str(tmp_path))
    monkeypatch.setattr(cgroups, "_GROUPS_OF_PROCESS", str(tmp_path / "own"))
    assert threads.cores_of_quota.__wrapped__() == 3


def test_binding_threads_to_cores_does_not_lower_their_number():
    """OpenMP binds the first thread at once, and then that one sees a single core."""
    program = "from mocd._utils import usable_threads; print(usable_threads(None))"
    free, bound = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"OMP_PROC_BIND": binds}
        )
        for binds in ("false", "true")
    )
    assert int(bound) == int(free)


def test_threads_that_cannot_start_are_not_asked_of_openmp(monkeypatch):
    start, before = threading.Thread.start, threading.active_count()

    def start_a_few(thread):
        if threading.active_count() >= before + 10:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", start_a_few)
    assert threads.startable.__wrapped__(11) == 11
    assert threads.startable.__wrapped__(300) == 5


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, with Linux's OpenMP")
def test_a_first_import_in_a_forked_child_of_an_openmp_program_uses_one_thread():
    program = """
import ctypes, os
ctypes.CDLL("libgomp.so.1")
if os.fork():
    os.wait()
else:
    from mocd._utils import usable_threads
    print(usable_threads(2), flush=True)
    os._exit(0)
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"1"]


@pytest.mark.parametrize(("n_jobs", "given", "used"), [(1, None, 1), (1, 3, 3)])
def test_scanpys_jobs_limit_the_default(n_jobs, given, used, monkeypatch):
    scanpy = SimpleNamespace(settings=SimpleNamespace(n_jobs=n_jobs))
    monkeypatch.setitem(sys.modules, "scanpy", scanpy)
    graph = nx.to_scipy_sparse_array(CLIQUES, dtype=np.float64)
    cells = SimpleNamespace(obs=pd.DataFrame(), uns={}, obsp={"links": graph})
    with spy_on(HPMOCD, "fit") as fit:
        mocd.tl.hpmocd(cells, obsp="links", n_threads=given)
    assert fit.call_args.args[0].n_threads == used


@pytest.mark.parametrize(
    "model",
    [HPMOCD(), HPMOCD(n_init=2), PRISM(), MOCDPSO(), Louvain(), TemporalHPMOCD()],
    ids=repr,
)
def test_minus_one_thread_is_every_core(model):
    X = [CLIQUES] * 2 if isinstance(model, TemporalHPMOCD) else CLIQUES
    with mock.patch.object(threads, "startable", wraps=threads.startable) as startable:
        model.set_params(n_threads=-1).fit(X)
    asked = {call.args[0] for call in startable.call_args_list}
    assert asked == {threads.usable_threads(None)}


@pytest.mark.parametrize("n_threads", [0, -2, -1.0, True])
def test_no_other_number_stands_for_every_core(n_threads):
    with pytest.raises(ValueError, match="n_threads must be .* or -1 or None"):
        Louvain(n_threads=n_threads).fit(CLIQUES)


def largest_pool():
    return max(library["num_threads"] for library in threadpool_info())


def test_features_get_no_more_threads_than_cores(monkeypatch):
    pools = []

    def smoothed(*arguments):
        pools.append(largest_pool())
        return layer.smoothed(*arguments)

    monkeypatch.setattr("mocd._features.combining.smoothed", smoothed)
    graph, groups = planted(10, 20)
    rows = np.random.default_rng(0).normal(groups, 1, (300, 200)).T
    with spy_on(blas, "ThreadPoolExecutor") as executor:
        Louvain(feature_weight=0.5, n_threads=512).fit(graph, features=rows)
    assert set(pools) == {1}
    assert executor.call_args.args[0] <= threads.openmp_cores()


def test_the_commands_limit_gives_no_library_more_threads_than_cores():
    with threads.thread_limit(threads.openmp_cores() + 3):
        assert largest_pool() <= threads.openmp_cores()
