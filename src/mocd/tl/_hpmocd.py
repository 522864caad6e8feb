"""The clustering of cells, in the place of ``scanpy.tl.leiden``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from mocd._front import data_of
from mocd._utils import check_count, check_flag, warn
from mocd.tl._arguments import key_and_resolution, model_for, without_leidens
from mocd.tl._reading import cells_among, neighbor_graph, representation, rows_of
from mocd.tl._scales import scales_to_write, with_readable_pick
from mocd.tl._verdict import verdict_on_cells, warn_of_doubt
from mocd.tl._writing import column_of, forget_scales, storable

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
        ``obs[f"{key_added}_confidence"]``, and the parameters to ``uns[key_added]``,
        whose "evidence" and "doubt" say whether the clusters are real. A number here is
        the resolution, which is scanpy's second argument.
    n_scales : int, default=4
        The most other scales to write. They are those of
        :meth:`mocd.ParetoFront.scales`, but for any of hundreds of tiny clusters.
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
        Search this resolution, and pick its scale in place of the default one.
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

    Notes
    -----
    The evidence is judged on the rows from which scanpy found the neighbours. If those
    are gone, or ``use_rep`` names others, only the graph is tested. Parts of the graph
    that no edge joins to the rest do not count towards the limit on a scale's clusters.
    The threads keep to ``scanpy.settings.n_jobs``, unless you pass ``n_threads``.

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
    key_added, resolution = key_and_resolution(key_added, resolution, restrict_to)
    check_count("n_scales", n_scales, low=0)
    check_flag("copy", copy)
    check_flag("use_weights", use_weights)
    parameters = without_leidens(parameters)
    model = model_for(random_state, resolution, use_weights, parameters)
    whole = neighbor_graph(adata, neighbors_key, obsp, adjacency)
    is_weighted = use_weights and model.affinity == "precomputed" and adjacency is None
    if is_weighted and str(obsp).endswith("distances"):
        warn(f"obsp[{obsp!r}] is read as weights, so far neighbours count most.")
    graph, features, cells = whole, representation(adata, use_rep), slice(None)
    if restrict_to is not None:
        cells = cells_among(adata, restrict_to)
        graph = sparse.csr_array(whole)[cells][:, cells]
    if restrict_to is not None or hasattr(features, "iloc"):
        features = rows_of(features, cells)
    model = with_readable_pick(model.fit(graph, features=features))
    data = data_of(model.pareto_front_)
    confidence = np.full(np.shape(whole)[0], np.nan)
    confidence[cells] = data.confidence(model.labels_, _N_RESAMPLES, random_state)
    scales = scales_to_write(model, n_scales)
    counts = [len(scale.names) for scale in scales[1:]]
    keys = [key_added, *(f"{key_added}_{count}" for count in counts)]
    columns = [column_of(adata, each.labels, restrict_to, cells) for each in scales]
    obsp = obsp if adjacency is None else f"{key_added}_adjacency"
    given = {"n_scales": n_scales, "neighbors_key": neighbors_key, "obsp": obsp}
    given |= {"random_state": random_state, "use_rep": use_rep, **parameters}
    given |= {"resolution": resolution, "use_weights": use_weights}
    given |= {"restrict_to": restrict_to and restrict_to[0]}
    verdict = verdict_on_cells(adata, model, given, cells)
    warn_of_doubt(verdict, restrict_to)

    adata = adata.copy() if copy else adata
    forget_scales(adata, key_added)
    for key, column in zip(keys, columns, strict=True):
        adata.obs[key] = column
    adata.obs[f"{key_added}_confidence"] = confidence
    if adjacency is not None:
        adata.obsp[obsp] = whole
    low, high = np.transpose([each.resolutions for each in scales])
    figures = {"min_resolution": low, "max_resolution": high}
    figures["modularity"] = np.array([each.modularity for each in scales])
    figures["is_steady"] = np.array([each.is_steady for each in scales])
    adata.uns[key_added] = {
        "params": {k: storable(v) for k, v in given.items() if v is not None},
        "modularity": model.modularity_,
        "scales": np.array(counts, dtype=np.intp),
        "figures": figures,
        **verdict._asdict(),
    }
    return adata if copy else None
