"""Tools for annotated data, by the conventions of ``scanpy.tl``."""

from __future__ import annotations

from typing import Any

import numpy as np

from mocd._front import doubt_about, findings_of, other_scales
from mocd._hpmocd import HPMOCD
from mocd._utils import check_count, check_flag, warn

__all__ = ["hpmocd"]

_N_RESAMPLES = 2  # for the confidence; each costs about a fifth of the fit


def hpmocd(
    adata: Any,
    key_added: str = "mocd",
    n_scales: int = 4,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    random_state: Any = 0,
    copy: bool = False,
    use_rep: str | None = None,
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
    **parameters : optional
        Those of :class:`mocd.HPMOCD`.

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
    check_count("n_scales", n_scales, low=0)
    check_flag("copy", copy)
    model = HPMOCD(random_state=random_state, **parameters)
    graph = _neighbor_graph(adata, neighbors_key, obsp)
    front = model.fit(graph, features=_features(adata, use_rep)).pareto_front_
    confidence = findings_of(front).confidence(
        model.labels_, _N_RESAMPLES, random_state
    )
    rows = other_scales(findings_of(front).merits, model.labels_, n_scales)
    if doubt := doubt_about(findings_of(front).merits):
        warn(f"{doubt} These cells may be one population.")
    scales = {f"{key_added}_{front.n_clusters[row]}": front.labels[row] for row in rows}

    adata = adata.copy() if copy else adata
    _forget(adata, key_added)
    for key, labels in {key_added: model.labels_, **scales}.items():
        adata.obs[key] = _categorical(labels)
    adata.obs[f"{key_added}_confidence"] = confidence
    given = {"n_scales": n_scales, "neighbors_key": neighbors_key, "obsp": obsp}
    given |= {"random_state": random_state, "use_rep": use_rep, **parameters}
    adata.uns[key_added] = {
        "params": {k: _storable(v) for k, v in given.items() if v is not None},
        "modularity": model.modularity_,
        "scales": front.n_clusters[rows],
    }
    return adata if copy else None


def _neighbor_graph(adata: Any, neighbors_key: str | None, obsp: str | None) -> Any:
    if not hasattr(adata, "obsp"):
        raise ValueError(f"Expected an AnnData; got {type(adata).__name__}.")
    if obsp is not None and neighbors_key is not None:
        raise ValueError("Give either neighbors_key or obsp, not both.")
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
    if use_rep is None or use_rep == "X" and use_rep not in adata.obsm:
        return use_rep and adata.X
    if use_rep not in adata.obsm:
        raise ValueError(
            f"use_rep={use_rep!r} is not in obsm, which has {list(adata.obsm)}."
        )
    return adata.obsm[use_rep]


def _forget(adata: Any, key: str) -> None:
    """An earlier run's scales would pass for this one's."""
    earlier = adata.uns.get(key)
    for count in earlier.get("scales", ()) if isinstance(earlier, dict) else ():
        if f"{key}_{count}" in adata.obs:
            del adata.obs[f"{key}_{count}"]
        adata.uns.pop(f"{key}_{count}_colors", None)


def _categorical(labels: np.ndarray) -> Any:
    import pandas as pd

    names = pd.Index([str(label) for label in range(labels.max() + 1)], dtype=object)
    return pd.Categorical.from_codes(labels, names)


def _storable(value: Any) -> Any:
    """An h5ad file holds no function or generator."""
    return (
        value
        if isinstance(value, str | int | float | np.generic)
        else type(value).__name__
    )
