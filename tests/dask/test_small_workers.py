import re
from contextlib import contextmanager

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from mocd import DaskHPMOCD
from mocd._dask import cluster, memory
from mocd._dask.memory import Room, Worker, packed

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
dataframe = pytest.importorskip("dask.dataframe")

RING = nx.to_pandas_edgelist(nx.ring_of_cliques(6, 5))


@contextmanager
def one_worker(limit, processes=True):
    with distributed.Client(
        n_workers=1,
        threads_per_worker=1,
        memory_limit=int(limit),
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as client:
        yield client


def room_of(limit, n_threads=1):
    return Room({"": Worker(limit, 0.8, 250e6, n_threads)})


def needed_by(error):
    figure = re.search(r"needs about ([\d,]+) MB", str(error.value))[1]
    return 1e6 * int(figure.replace(",", ""))


def test_blocks_shrink_with_the_smallest_worker_and_with_more_threads():
    small, large = room_of(700e6), room_of(2e9)
    mixed = Room({"a": small.workers[""], "b": large.workers[""]})
    assert mixed.entries_per_block == small.entries_per_block < large.entries_per_block
    assert room_of(2e9, 4).entries_per_block == large.entries_per_block // 4


@pytest.mark.parametrize("n_threads", [1, 16])
def test_the_memory_that_a_refusal_asks_for_is_enough(n_threads):
    graph = {"n_nodes": 10**8, "n_entries": 10**10, "names_bytes": 0}
    with pytest.raises(MemoryError, match="100,000,000 nodes.*has 700 MB") as error:
        room_of(700e6, n_threads).for_graph(**graph)
    assert room_of(needed_by(error), n_threads).for_graph(**graph).task_bytes > 0
    with pytest.raises(MemoryError):
        room_of(0.8 * needed_by(error), n_threads).for_graph(**graph)


def test_an_item_that_is_too_large_is_packed_alone():
    sizes = [1, 2, 9, 3, 1, 1]
    assert [sizes[run] for run in packed(sizes, 4)] == [[1, 2], [9], [3, 1], [1]]


def test_a_worker_too_small_for_the_libraries_is_told_what_will_do():
    edges = dataframe.from_pandas(RING, 2)
    with (
        # On some systems an idle worker holds more, and would never get to start.
        dask.config.set({"distributed.worker.memory.terminate": False}),
        one_worker(150e6) as client,
        pytest.raises(MemoryError) as error,
    ):
        DaskHPMOCD(client).fit(edges)
    assert "one has 150 MB" in str(error.value)
    assert needed_by(error) > memory.LIBRARIES


def test_a_worker_that_pauses_for_good_ends_the_fit(monkeypatch):
    def leaking(table):
        worker = distributed.get_worker()
        worker.monitor.get_process_memory = lambda: 0.9e12
        return table

    monkeypatch.setattr(cluster, "PATIENCE", 0.2)
    many = pd.concat([RING] * 100, ignore_index=True)
    edges = dataframe.from_pandas(many, 100).map_partitions(leaking, meta=RING[:0])
    with (
        one_worker(1e12, processes=False) as client,
        pytest.raises(MemoryError, match="needs about .* cannot spill"),
    ):
        DaskHPMOCD(client).fit(edges)


def test_a_local_fit_ends_though_its_caller_holds_most_of_the_memory(monkeypatch):
    monkeypatch.setattr(cluster, "memory_held", lambda: 1.8e9)
    monkeypatch.setattr(cluster, "memory_limit", lambda: 2e9)
    monitor = distributed.system_monitor.SystemMonitor
    monkeypatch.setattr(monitor, "get_process_memory", lambda _: 1.8e9)
    model = DaskHPMOCD(n_threads=1, random_state=0).fit(dataframe.from_pandas(RING, 3))
    assert np.array_equal(np.bincount(model.labels_), [5] * 6)


def test_a_part_that_cannot_be_read_is_named_with_the_size_that_can():
    def too_large(table):
        if table.index[0]:
            raise MemoryError
        return table

    edges = dataframe.from_pandas(RING, 2).map_partitions(too_large, meta=RING[:0])
    with pytest.raises(MemoryError, match=r"read part 1,.* a part of about [\d,]+ MB"):
        DaskHPMOCD(n_threads=1).fit(edges)
