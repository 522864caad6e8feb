"""The scales to show of a front, a fitted model or an AnnData, with the pick."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from mocd._front import Scale, doubt_about, findings_of, lineup
from mocd._graph import Graph, table_for
from mocd.plot._axes import front_and_pick


def coarse_to_fine(picked: Scale, *others: Scale) -> tuple[list[Scale], int]:
    """Return all scales, and the position of the pick."""
    scales = sorted([picked, *others], key=lambda scale: len(scale.names))
    return scales, next(i for i, scale in enumerate(scales) if scale is picked)


class OfFront:
    """The model's own labels are the pick, even if they are not on its front."""

    def __init__(self, source: Any) -> None:
        self.front, member, _ = front_and_pick(source)
        self.picked = source if hasattr(source, "labels_") else member
        self.graph = findings_of(self.front).graph

    def scales(self, n_others: int) -> tuple[list[Scale], int]:
        return coarse_to_fine(*lineup(self.front, self.picked, n_others))

    def attributes(self, given: Any) -> Any:
        return table_for(given, self.graph)

    def doubt(self) -> str | None:
        return doubt_about(findings_of(self.front).merits)


class OfCells:
    """What `mocd.tl.hpmocd` left in an AnnData, perhaps before cells were dropped."""

    def __init__(self, adata: Any, key: str) -> None:
        self.adata, self.key, self.stored = adata, key, adata.uns.get(key)
        if key not in adata.obs or "scales" not in (self.stored or ()):
            runs = [k for k in adata.obs if "scales" in _as_dict(adata.uns.get(k))]
            raise ValueError(
                f"The AnnData holds no run of mocd.tl.hpmocd under key={key!r}. "
                + (f"Set key to one of {runs}." if runs else "Run that first.")
            )
        self.n_nodes = len(adata.obs)
        self.keys = [key, *(f"{key}_{count}" for count in self.stored["scales"])]

    def scales(self, n_others: int) -> tuple[list[Scale], int]:
        unknown = np.full((len(self.keys), 4), np.nan)  # as an earlier version left it
        facts = np.asarray(self.stored.get("facts", unknown)).tolist()
        picked, *others = (
            Scale.of(
                self._labels(key), range(self.n_nodes), value, (low, high), steady == 1
            )
            for key, (value, low, high, steady) in zip(self.keys, facts, strict=True)
            if key in self.adata.obs
        )
        # Those nearest to the pick say most about it.
        others.sort(key=lambda s: abs(np.log(len(s.names) / len(picked.names))))
        return coarse_to_fine(picked, *others[:n_others])

    def _labels(self, key: str) -> np.ndarray:
        return self.adata.obs[key].astype(str).to_numpy(object)

    @cached_property
    def graph(self) -> Graph:
        told, uns = self.stored["params"], self.adata.uns
        settings = _as_dict(uns.get(told.get("neighbors_key", "neighbors")))
        key = told.get("obsp") or settings.get("connectivities_key", "connectivities")
        if key not in self.adata.obsp:
            raise ValueError(f"The graph that was clustered, obsp[{key!r}], is gone.")
        names = self.adata.obs.index
        return Graph(
            self.adata.obsp[key],
            weight="weight" if told.get("use_weights", True) else None,
            nodes=names if names.is_unique else None,
            **{
                kind: bool(told[kind])
                for kind in ("directed", "signed")
                if kind in told
            },
        )

    def attributes(self, given: Any) -> Any:
        obs = self.adata.obs.set_axis(list(self.graph.nodes))
        if given is not None:
            return table_for(given, Graph(self.graph, attributes=obs))
        own = [*self.keys, f"{self.key}_confidence"]
        return obs.drop(columns=own, errors="ignore")

    def doubt(self) -> str | None:
        return self.stored.get("doubt") or None


def _as_dict(value: Any) -> Any:
    return value if hasattr(value, "keys") else {}


def shown(source: Any, key: str) -> OfFront | OfCells:
    return OfCells(source, key) if hasattr(source, "obsp") else OfFront(source)
