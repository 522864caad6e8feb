"""Tools for annotated data, by the conventions of ``scanpy.tl``."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from mocd._front import data_of, doubt_about, lineup
from mocd._hpmocd import HPMOCD
from mocd._labels import in_order_of
from mocd._utils import check_count, check_flag, check_number, usable_threads, warn

__all__ = ["hpmocd"]

_N_RESAMPLES = 2  # for the confidence; each costs about a fifth of the fit
# Arguments of scanpy's Leiden. The first only steer how that searches.
_IDLE = "flavor", "n_iterations", "beta"
_EXPLAINED = {
    "partition_type": "the objective is modularity, or CPM with null_model='constant'",
    "objective_function": "it is modularity, or CPM with null_model='constant'",
    "resolution_parameter": "it is called resolution",
    "initial_membership": "it is called init",
    "max_comm_size": "it is called max_community_size",
    "seed": "it is called random_state",
    "rng": "it is called random_state",
    "weights": "the weights are those of the graph, or of adjacency",
    "node_weights": "every cell counts by its edges",
    "node_sizes": "every cell counts by its edges",
}


def hpmocd(
    adata: Any,
    key_added: str = "mocd",
    n_scales: int = 4,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    random_state: Any = 0,
    copy: bool = False,
    use_rep: str | None = None,
    *,
    resolution: float | None = None,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    adjacency: Any = None,
    use_weights: bool = True,
    **parameters: Any,
) -> Any:
    """Cluster cells at the scale that the data supports, and at a few others.

    It takes the place of ``scanpy.tl.leiden``, and needs no resolution. See
    :ref:`single-cells`.

    Parameters
    ----------
    adata : anndata.AnnData
        It must hold a neighbour graph, as ``scanpy.pp.neighbors`` makes one.
    key_added : str, default="mocd"
        The clusters go to ``obs[key_added]``, a scale of k clusters to
        ``obs[f"{key_added}_{k}"]``, how sure each cell's place is to
        ``obs[f"{key_added}_confidence"]``, and the parameters to ``uns[key_added]``.
        A number here is the resolution, which is scanpy's second argument.
    n_scales : int, default=4
        The most other scales to write. They are those of
        :meth:`mocd.ParetoFront.scales`.
    neighbors_key : str, optional
        Where ``scanpy.pp.neighbors`` stored its settings, if not in "neighbors".
    obsp : str, optional
        The key of an adjacency matrix in ``adata.obsp``, in place of ``neighbors_key``.
    random_state : int, RandomState, Generator or None, default=0
        The same seed gives the same result.
    copy : bool, default=False
        Write to a copy, and return that.
    use_rep : str, optional
        The key in ``adata.obsm``, or "X", of features to use beside the graph. With a
        spatial graph, that finds the domains of a tissue.
    resolution : float, optional
        Pick the best scale at this resolution, in place of the one the data supports.
    restrict_to : tuple of str and list of str, optional
        A column of ``obs`` and some of its categories. Only those cells are clustered,
        and the others keep their category. The default key is then "mocd_R".
    adjacency : sparse matrix, optional
        The graph, in place of one in ``obsp``. It is kept for the plots, in
        ``obsp[f"{key_added}_adjacency"]``.
    use_weights : bool, default=True
        False gives every edge weight 1.
    **parameters : optional
        Those of :class:`mocd.HPMOCD`. scanpy's ``flavor`` and ``n_iterations`` are
        accepted, and change nothing.

    Returns
    -------
    anndata.AnnData or None
        The copy, if one was asked for.

    Examples
    --------
    >>> from types import SimpleNamespace
    >>> import networkx as nx, pandas as pd
    >>> import mocd
    >>> graph = nx.to_scipy_sparse_array(nx.ring_of_cliques(3, 5))
    >>> cells = SimpleNamespace(obs=pd.DataFrame(), uns={}, obsp={"links": graph})
    >>> mocd.tl.hpmocd(cells, obsp="links")  # an AnnData has these three too
    >>> cells.obs["mocd"].cat.categories.tolist()
    ['0', '1', '2']
    """
    key_added, resolution = _key_and_resolution(key_added, resolution, restrict_to)
    check_count("n_scales", n_scales, low=0)
    check_flag("copy", copy)
    check_flag("use_weights", use_weights)
    parameters = _without_leidens(parameters)
    model = _model(random_state, resolution, use_weights, parameters)
    whole = _neighbor_graph(adata, neighbors_key, obsp, adjacency)
    is_weighted = use_weights and model.affinity == "precomputed" and adjacency is None
    if is_weighted and str(obsp).endswith("distances"):
        warn(f"obsp[{obsp!r}] is read as weights, so far neighbours count most.")
    graph, features, cells = whole, _features(adata, use_rep), slice(None)
    if restrict_to is not None:
        cells = _cells_among(adata, restrict_to)
        graph = sparse.csr_array(whole)[cells][:, cells]
    if restrict_to is not None or hasattr(features, "iloc"):
        features = _rows_of(features, cells)
    data = data_of(model.fit(graph, features=features).pareto_front_)
    confidence = np.full(np.shape(whole)[0], np.nan)
    confidence[cells] = data.confidence(model.labels_, _N_RESAMPLES, random_state)
    scales = lineup(model.pareto_front_, model, n_scales)
    counts = [len(scale.names) for scale in scales[1:]]
    keys = [key_added, *(f"{key_added}_{count}" for count in counts)]
    columns = [_column(adata, each.labels, restrict_to, cells) for each in scales]
    if doubt := doubt_about(data.merits):
        warn(f"{doubt} These cells may be one population.")

    adata = adata.copy() if copy else adata
    _forget(adata, key_added)
    for key, column in zip(keys, columns, strict=True):
        adata.obs[key] = column
    adata.obs[f"{key_added}_confidence"] = confidence
    if adjacency is not None:
        adata.obsp[obsp := f"{key_added}_adjacency"] = whole
    given = {"n_scales": n_scales, "neighbors_key": neighbors_key, "obsp": obsp}
    given |= {"random_state": random_state, "use_rep": use_rep, **parameters}
    given |= {"resolution": resolution, "use_weights": use_weights}
    given |= {"restrict_to": restrict_to and restrict_to[0]}
    low, high = np.transpose([each.resolutions for each in scales])
    figures = {"min_resolution": low, "max_resolution": high}
    figures["modularity"] = np.array([each.modularity for each in scales])
    figures["is_steady"] = np.array([each.is_steady for each in scales])
    adata.uns[key_added] = {
        "params": {k: _storable(v) for k, v in given.items() if v is not None},
        "modularity": model.modularity_,
        "scales": np.array(counts, dtype=np.intp),
        "figures": figures,
        "doubt": doubt or "",
    }
    return adata if copy else None


def _key_and_resolution(key: Any, resolution: Any, restrict_to: Any) -> tuple[str, Any]:
    if isinstance(key, Real) and not isinstance(key, bool):
        if resolution is not None:
            raise ValueError(
                f"key_added must be text; got {key!r} beside a resolution."
            )
        key, resolution = "mocd", key
    if not isinstance(key, str):
        raise ValueError(f"key_added must be text; got {key!r}.")
    check_number("resolution", resolution, also=[None])
    # As in scanpy, so that the clusters that are being split are not overwritten.
    return "mocd_R" if key == "mocd" and restrict_to is not None else key, resolution


def _without_leidens(parameters: dict[str, Any]) -> dict[str, Any]:
    known = HPMOCD().get_params()
    for name, value in parameters.items():
        is_default = value is None or str(value).lower() == "modularity"
        if name in _EXPLAINED and not is_default:
            raise ValueError(f"mocd.tl.hpmocd takes no {name}: {_EXPLAINED[name]}.")
        if name not in (*known, *_IDLE, *_EXPLAINED):
            raise TypeError(
                f"mocd.tl.hpmocd got {name!r}, which is a parameter neither of its own "
                "nor of HPMOCD."
            )
    return {name: value for name, value in parameters.items() if name in known}


def _model(
    random_state: Any, resolution: Any, use_weights: bool, parameters: dict[str, Any]
) -> HPMOCD:
    model = HPMOCD(random_state=random_state, **parameters)
    # It is asked only if it is in use, since it is slow to import.
    n_jobs = getattr(getattr(sys.modules.get("scanpy"), "settings", None), "n_jobs", -1)
    if model.n_threads is None and n_jobs > 0:
        model.set_params(n_threads=min(n_jobs, usable_threads(None)))
    if resolution is not None:
        if model.n_clusters is not None or model.selection != "auto":
            raise ValueError("Give only one of resolution, n_clusters and selection.")
        model.set_params(selection=lambda front: front.select(resolution=resolution))
    return model if use_weights else model.set_params(weight=None)


def _cells_among(adata: Any, restrict_to: Any) -> Any:
    is_pair = isinstance(restrict_to, tuple | list) and len(restrict_to) == 2
    if not is_pair or np.ndim(restrict_to[1]) != 1 or not len(restrict_to[1]):
        raise ValueError(
            "restrict_to must be a column of obs and a list of its categories, such as "
            f"('mocd', ['0']); got {restrict_to!r}."
        )
    key, wanted = restrict_to[0], list(map(str, restrict_to[1]))
    if key not in adata.obs:
        raise ValueError(f"restrict_to names {key!r}, which is not a column of obs.")
    values = adata.obs[key].astype(str)
    if unknown := set(wanted) - set(values):
        raise ValueError(
            f"restrict_to names {min(unknown)!r}, which no cell has in obs[{key!r}]."
        )
    return np.flatnonzero(values.isin(wanted))


def _column(adata: Any, labels: np.ndarray, restrict_to: Any, cells: Any) -> Any:
    """The parts of the categories a and b are called "a-b,0", "a-b,1" and so on."""
    import pandas as pd

    names = [str(label) for label in range(labels.max() + 1)]
    if restrict_to is None:
        return pd.Categorical.from_codes(labels, pd.Index(names, dtype=object))
    wanted = list(map(str, restrict_to[1]))
    names = [f"{'-'.join(wanted)},{name}" for name in names]
    before = adata.obs[restrict_to[0]].astype("category").cat.rename_categories(str)
    values = before.to_numpy(object, copy=True)
    values[cells] = np.array(names, dtype=object)[labels]
    order: list[str] = []
    for category in before.cat.categories:
        order += names if category in wanted else [category]
    return pd.Categorical(values, pd.Index([*dict.fromkeys(order)], dtype=object))


def _neighbor_graph(
    adata: Any, neighbors_key: str | None, obsp: str | None, adjacency: Any
) -> Any:
    if not hasattr(adata, "obsp"):
        raise ValueError(f"Expected an AnnData; got {type(adata).__name__}.")
    if obsp is not None and neighbors_key is not None:
        raise ValueError("Give either neighbors_key or obsp, not both.")
    if adjacency is not None:  # as in scanpy, it overrules the others
        if (shape := getattr(adjacency, "shape", None)) != (len(adata.obs),) * 2:
            raise ValueError(
                f"adjacency must be a matrix with a row and a column for each of the "
                f"{len(adata.obs):,} cells; got {shape or type(adjacency).__name__}."
            )
        adjacency = in_order_of(adata.obs.index.tolist(), adjacency, "adjacency")
        return sparse.csr_matrix(adjacency)  # which every anndata can store
    settings = adata.uns.get(neighbors_key or "neighbors")
    key = obsp or (settings or {}).get("connectivities_key", "connectivities")
    is_unsaid = neighbors_key and "connectivities_key" not in (settings or {})
    if key not in adata.obsp or is_unsaid:
        raise ValueError(
            f"There is no neighbour graph {neighbors_key or key!r}: run "
            f"scanpy.pp.neighbors first. obsp holds {list(adata.obsp)}."
        )
    return adata.obsp[key]


def _features(adata: Any, use_rep: str | None) -> Any:
    """Return a row for each cell, in memory."""
    if use_rep is None:
        return None
    if use_rep in adata.obsm:
        features = adata.obsm[use_rep]
    elif use_rep != "X":
        raise ValueError(
            f"use_rep={use_rep!r} is not in obsm, which has {list(adata.obsm)}."
        )
    elif (features := adata.X) is None:
        raise ValueError("use_rep='X', but the AnnData has no X.")
    return features.to_memory() if hasattr(features, "to_memory") else features


def _rows_of(features: Any, cells: Any) -> Any:
    """A table's rows are in the order of the cells, which the graph only numbers."""
    if not hasattr(features, "iloc"):
        return None if features is None else features[cells]
    return features.iloc[cells].reset_index(drop=True).rename_axis("node")


def _forget(adata: Any, key: str) -> None:
    """An earlier run's scales would pass for this one's."""
    earlier = adata.uns.get(key)
    for count in earlier.get("scales", ()) if isinstance(earlier, dict) else ():
        if f"{key}_{count}" in adata.obs:
            del adata.obs[f"{key}_{count}"]
        adata.uns.pop(f"{key}_{count}_colors", None)


def _storable(value: Any) -> Any:
    """An h5ad file holds no function or generator."""
    return (
        value
        if isinstance(value, str | int | float | np.generic)
        else type(value).__name__
    )
