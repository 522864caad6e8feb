from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from sklearn.neighbors import kneighbors_graph

import mocd

sc = pytest.importorskip("scanpy")
pytestmark = pytest.mark.filterwarnings(
    "ignore::RuntimeWarning", "ignore::FutureWarning"
)


@pytest.fixture
def cells():
    return sc.datasets.pbmc68k_reduced()


def test_scanpy_takes_the_result_after_a_trip_through_a_file(cells, tmp_path):
    assert mocd.tl.hpmocd(cells, selection=lambda front: front.select()) is None
    cells.write_h5ad(tmp_path / "cells.h5ad")
    read = sc.read_h5ad(tmp_path / "cells.h5ad")
    scales = [f"mocd_{count}" for count in read.uns["mocd"]["scales"]]
    assert 0 < len(scales) <= 4
    for key in "mocd", *scales, "mocd_confidence":
        assert read.obs[key].tolist() == cells.obs[key].tolist()
    assert [f"mocd_{read.obs[key].nunique()}" for key in scales] == scales
    assert read.uns["mocd"]["params"]["random_state"] == 0
    assert len(sc.pl.umap(read, color=["mocd", "mocd_confidence"], show=False)) == 2
    sc.tl.rank_genes_groups(read, "mocd", method="t-test")
    groups = read.uns["rank_genes_groups"]["names"].dtype.names
    assert list(groups) == [str(i) for i in range(read.obs["mocd"].nunique())]


def test_it_gives_the_estimators_labels_on_a_copy(cells):
    copy = mocd.tl.hpmocd(cells, "k", n_clusters=5, copy=True)
    model = mocd.HPMOCD(n_clusters=5, random_state=0).fit(cells.obsp["connectivities"])
    assert np.array_equal(copy.obs["k"].astype(int), model.labels_)
    assert "k" not in cells.obs and "k" not in cells.uns


def test_a_second_run_leaves_no_old_scales(cells):
    mocd.tl.hpmocd(cells)
    mocd.tl.hpmocd(cells, n_scales=0)
    assert [key for key in cells.obs if "mocd" in key] == ["mocd", "mocd_confidence"]


def test_where_the_graph_comes_from(cells):
    cells.obsp["own"] = cells.obsp.pop("connectivities")
    for options in {}, {"obsp": "none"}, {"neighbors_key": "none"}:
        with pytest.raises(ValueError, match="scanpy.pp.neighbors"):
            mocd.tl.hpmocd(cells, **options)
    cells.uns["other"] = {"connectivities_key": "own"}
    mocd.tl.hpmocd(cells, "a", neighbors_key="other")
    mocd.tl.hpmocd(cells, "b", obsp="own")
    assert cells.obs["a"].equals(cells.obs["b"])
    with pytest.raises(ValueError, match="not both"):
        mocd.tl.hpmocd(cells, neighbors_key="other", obsp="own")


def test_settings_that_name_no_graph_are_refused():
    links = {"connectivities": nx.to_scipy_sparse_array(nx.path_graph(4))}
    cells = SimpleNamespace(uns={"other": {"distances_key": "d"}}, obsp=links)
    with pytest.raises(ValueError, match="no neighbour graph 'other'"):
        mocd.tl.hpmocd(cells, neighbors_key="other")


def test_one_population_gets_a_warning():
    cells = sc.AnnData(np.random.default_rng(1).normal(size=(300, 20)).astype("f4"))
    cells.obsp["links"] = kneighbors_graph(cells.X, 15)
    with pytest.warns(UserWarning, match="No scale stands out"):
        mocd.tl.hpmocd(cells, obsp="links")


def test_a_representation_is_used_as_features(cells):
    mocd.tl.hpmocd(cells, obsp="connectivities", use_rep="X_pca")
    model = mocd.HPMOCD(random_state=0)
    model.fit(cells.obsp["connectivities"], features=cells.obsm["X_pca"])
    assert np.array_equal(cells.obs["mocd"].astype(int), model.labels_)
    with pytest.raises(ValueError, match="'X_tsne' is not in obsm"):
        mocd.tl.hpmocd(cells, use_rep="X_tsne")
