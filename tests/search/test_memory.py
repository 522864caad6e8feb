"""Searches that cannot fit are refused before they start."""

import os
import sys

import joblib
import numpy as np
import psutil
import pytest

from mocd import HPMOCD, Graph, Louvain
from mocd._utils import cgroups, memory

from reference import planted


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Stand in for the kernel's files; return a function that writes one."""

    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(cgroups, "_GROUPS", str(tmp_path / "groups"))
    monkeypatch.setattr(cgroups, "_GROUPS_OF_PROCESS", tmp_path / "own")
    monkeypatch.setattr(memory, "memory_held", lambda: 0)
    monkeypatch.setattr(memory, "_NEGLIGIBLE", 0)
    return write


@pytest.mark.parametrize(
    ("line", "folder", "file"),
    [
        ("0::/jobs/7/step", "groups", "memory.max"),
        ("4:cpu,memory:/jobs/7/step", "groups/memory", "memory.limit_in_bytes"),
    ],
)
def test_the_tightest_enclosing_group_sets_the_limit(system, line, folder, file):
    system("own", line)
    system(f"{folder}/jobs/7/step/{file}", "max")
    system(f"{folder}/jobs/7/{file}", 5000)
    system(f"{folder}/jobs/{file}", 9000)
    system(f"{folder}/other/{file}", 10)
    assert memory.memory_limit() == 5000


def test_the_machines_memory_is_known_on_every_system(system, monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.delattr(os, "sysconf", raising=False)
    assert memory.memory_limit() == psutil.virtual_memory().total


def test_what_the_process_holds_is_known_on_every_system():
    before, held = memory.memory_held(), np.random.default_rng(0).random(10**7)
    assert memory.memory_held() - before > held.nbytes / 2


def test_what_the_process_holds_is_not_free(system, monkeypatch):
    system("groups/memory.max", 10**6)
    memory.check_memory({"size": 6e5})
    monkeypatch.setattr(memory, "memory_held", lambda: 5e5)
    with pytest.raises(MemoryError, match="Lower size"):
        memory.check_memory({"size": 6e5})


def test_louvain_is_refused_too(system):
    system("groups/memory.max", 10**4)
    with pytest.raises(MemoryError, match="the graph's size"):
        Louvain().fit(planted(20, 20)[0])


def test_local_workers_are_counted(system):
    system("groups/memory.max", 10**6)
    adjacency = planted(20, 20)[0]
    model = HPMOCD(n_init=4, n_threads=1, max_iter=0)
    assert model.fit(adjacency).n_clusters_ == 20
    with (
        joblib.parallel_config("threading"),
        pytest.raises(MemoryError, match="n_jobs"),
    ):
        model.set_params(n_jobs=4).fit(adjacency)


def test_the_masses_of_many_layers_are_counted(system):
    system("groups/memory.max", 3 * 10**6)
    layer = planted(20, 20)[0]
    assert Louvain(n_threads=1).fit(Graph.from_layers([layer] * 2)).n_clusters_ > 9
    with pytest.raises(MemoryError, match="the graph's size"):
        Louvain(n_threads=1).fit(Graph.from_layers([layer] * 400))
