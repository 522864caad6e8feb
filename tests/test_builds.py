"""What differs between builds: their threads, their neighbours, and their version."""

import re
import subprocess
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path

import pytest

import mocd
from mocd import HPMOCD, Louvain, ReducedCostSearch, TemporalHPMOCD
from mocd._fit import settings
from mocd.cli import main

from reference import karate, planted

# Each starts the threads of the OpenMP runtime that it brings.
NEIGHBOURS = {
    "sklearn": "from sklearn.cluster import KMeans; KMeans(4).fit(rows)",
    "faiss": "import faiss; faiss.knn(rows, rows, 3)",
    "torch": "import torch; torch.from_numpy(rows).repeat(50, 1).exp().sum()",
}
OURS = """
from mocd import HPMOCD
model = HPMOCD(affinity="nearest_neighbors", n_threads=2, random_state=0)
print(model.fit(rows).n_clusters_)
"""


@pytest.mark.parametrize("is_first", [True, False], ids=["before", "after"])
@pytest.mark.parametrize("library", list(filter(find_spec, NEIGHBOURS)))
def test_threads_run_beside_another_librarys(library, is_first, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    monkeypatch.delenv("KMP_DUPLICATE_LIB_OK", raising=False)
    rows = "import numpy; rows = numpy.random.default_rng(0).random((999, 20), 'f')"
    turns = [OURS, NEIGHBOURS[library]][:: 1 if is_first else -1]
    program = "\n".join([rows, *turns, *turns])
    first, second = subprocess.check_output([sys.executable, "-c", program]).split()
    assert first == second


@pytest.fixture
def build_without_threads(monkeypatch):
    monkeypatch.setattr(settings, "has_openmp", lambda: False)
    monkeypatch.setattr("mocd._core.Effort.LARGE_FROM", 1000)
    settings._warn_once_of_one_thread.cache_clear()  # noqa: SLF001


@pytest.mark.usefixtures("build_without_threads")
@pytest.mark.parametrize("kind", [HPMOCD, Louvain, ReducedCostSearch, TemporalHPMOCD])
def test_a_large_fit_without_threads_says_so_once(kind):
    def heard(graph, n_threads=None):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            X = [graph] * 2 if kind is TemporalHPMOCD else graph
            kind(n_threads=n_threads).fit(X)
        return [each for each in caught if "no threads" in str(each.message)]

    large = planted(10, 20)[0]
    assert not heard(karate()) and not heard(large, n_threads=1)
    (warning,) = heard(large)
    assert "brew install libomp" in str(warning.message)
    assert warning.filename == __file__
    assert not heard(large)


@pytest.mark.parametrize(("has", "words"), [(True, "with"), (False, "without")])
def test_the_version_says_whether_there_are_threads(has, words, monkeypatch, capsys):
    monkeypatch.setattr("mocd.cli._arguments.has_openmp", lambda: has)
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"mocd {mocd.__version__} ({words} threads)\n"


def test_the_citation_has_this_version():
    citation = (Path(__file__).parents[1] / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"(?m)^version: (.*)", citation) == [mocd.__version__]
