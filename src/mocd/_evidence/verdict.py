"""The evidence for a partition in words, for the command, the report and `mocd.tl`.

If no community passes, those of quick searches at other resolutions are tested. Failing
that, the modularity must lie well above that of a few rewired copies, and triangles
must not explain the excess.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mocd._core import Effort, components_of
from mocd._evidence.communities import significance_of
from mocd._evidence.links import Links
from mocd._evidence.rewiring import best_modularity, modularities_by_chance, searched
from mocd._evidence.triangles import skewness
from mocd._evidence.valleys import Cloud
from mocd._front import ParetoFront, data_of, main_nodes
from mocd._graph import Graph, KernelForm, LayeredForm, kernel_form
from mocd._labels import Measurements, numbered
from mocd._utils import counted

LEVEL = 0.05
OTHER_RESOLUTIONS = 1, 4, 16
STANDARD_DEVIATIONS = 3.5


class Verdict(NamedTuple):
    evidence: str = ""  # what speaks for the communities; empty if nothing does
    doubt: str = ""

    def sentences(self) -> list[str]:
        return [each for each in self if each]


def verdict_on(
    graph: Graph,
    labels: np.ndarray,
    front: ParetoFront | None = None,
    measurements: Measurements | None = None,
) -> Verdict:
    """Judge a partition by its edges, or by its rows if the graph is of neighbours."""
    if measurements is None:
        verdict = _by_edges(graph, labels)
    else:
        verdict = _by_rows(graph, labels, measurements)
    if verdict.doubt or front is None or data_of(front).merits.pick_stands_out:
        return verdict
    return verdict._replace(
        doubt="No scale stands out: the communities change with the resolution, as "
        "they would in a smooth cloud of points."
    )


def communities_that_beat_chance(p_values: np.ndarray, labels: np.ndarray) -> str:
    """Return a clause, or nothing if no community does."""
    if not (count := int(np.count_nonzero(p_values < LEVEL))):
        return ""
    share = (p_values < LEVEL)[labels].mean()
    return (
        f"{count:,} of {counted(len(p_values), 'community', 'communities')}, with "
        f"{share:.0%} of the nodes, beat{'s' * (count == 1)} chance (p < {LEVEL})"
    )


def _by_edges(graph: Graph, labels: np.ndarray) -> Verdict:
    links = Links.of(graph)
    p_values = significance_of(links, labels).p_value
    if clause := communities_that_beat_chance(p_values, labels):
        return Verdict(f"Evidence: {clause}.")
    return verdict_on_whole(graph, links, labels)


def verdict_on_whole(graph: Graph, links: Links, labels: np.ndarray) -> Verdict:
    """Judge a graph in which none of the given communities beats chance."""
    form = kernel_form(graph)
    for resolution in OTHER_RESOLUTIONS:
        found = numbered(searched(form.searched, resolution))
        if significance_of(links, found, rewires=False).p_value.min() < LEVEL:
            return Verdict(
                "Evidence: none of these communities beats chance, but some at "
                f"resolution {resolution} do."
            )
    if (excess := _excess_modularity(form)) <= 0:
        return Verdict(
            doubt="No scale stands out, and there is no evidence of communities: a "
            "random graph would split about as well."
        )
    # Triangles alone raise the modularity, by a share of up to about the skewness.
    if excess <= max(skewness(level, labels) for level in links.levels()):
        return Verdict(
            doubt="No single community beats chance. The graph is more modular than "
            "random ones, but its triangles could explain that, as they do in "
            "correlations of noise."
        )
    return Verdict(
        "Evidence: no single community beats chance, but the graph as a whole is more "
        "modular than rewired copies."
    )


def _by_rows(graph: Graph, labels: np.ndarray, measurements: Measurements) -> Verdict:
    between = Links.of(graph).between(labels, weighted=True)
    count = (
        Cloud(measurements).lumps(labels, between, LEVEL / between.shape[0]).max() + 1
    )
    clusters = counted(between.shape[0], "cluster")
    if between.shape[0] == 1:
        return Verdict(doubt="There is one cluster, and so no split to test.")
    if count == 1:
        return Verdict(
            doubt=f"No scale stands out, and the {clusters} are one lump: there is no "
            "evidence of a valley in the density between them."
        )
    lumps = "as many" if count == between.shape[0] else f"{count:,}"
    return Verdict(
        f"Evidence: the {clusters} form {lumps} lumps, with valleys in the density "
        f"between them (p < {LEVEL})."
    )


def _excess_modularity(whole: KernelForm | LayeredForm) -> float:
    """Tiny components are no evidence, so the graph must pass without them too.

    Without them alone, a sparse random graph would not be a typical one of its degrees.
    """
    if not len(whole.exact.neighbors):
        return 0.0
    excess, nodes = _above_rewired(whole), main_nodes(components_of(whole.exact))
    if excess <= 0 or len(nodes) == whole.exact.n_nodes:
        return excess
    return min(excess, _above_rewired(whole.restricted(nodes)))


def _above_rewired(form: KernelForm | LayeredForm) -> float:
    """Return by what share the modularity is above any that chance would give.

    It is `modularity_test` with so few draws that only their spread can be used.
    """
    count = Effort(form.exact.n_nodes, 2 * form.n_observed).n_rewirings
    chance = modularities_by_chance(form, range(count))
    # Few draws, or a graph that swaps hardly change, understate the spread.
    spread = max(float(chance.std(ddof=1)), 0.1 / np.sqrt(form.n_observed))
    highest = max(chance.mean(), 0) + STANDARD_DEVIATIONS * spread
    return float(best_modularity(form) / highest - 1)
