"""The partitions that a search returns, and the ways to choose among them."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from html import escape
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from mocd._front.corner import warn_if_beyond
from mocd._front.front_data import FrontData, resampling_seeds
from mocd._front.geometry import dominated_volume
from mocd._front.hierarchy import levels_of
from mocd._front.main_part import as_main_part
from mocd._front.measures import MEASURES, loss_signs, measure
from mocd._front.member import Member, front_holding
from mocd._front.objective_space import F1_AND_F2
from mocd._front.overlap import memberships_of
from mocd._front.remote_graph import with_edges
from mocd._front.resampling import stability_of
from mocd._front.scales import most_like, shortlist
from mocd._front.selection import RULES
from mocd._front.sequence import MemberSequence, read_only
from mocd._graph import Graph, as_graph, as_kind_of, weight_of
from mocd._hierarchy import Tree, table_of
from mocd._labels import (
    Missing,
    Partition,
    Reader,
    as_labels,
    as_partition,
    as_population,
    numbered,
)
from mocd._utils import (
    check_choice,
    check_count,
    check_number,
    checked_state,
    public,
    with_format,
    with_shared_docs,
)

if TYPE_CHECKING:
    import pandas as pd
    from scipy import sparse

Rule = str | Callable[["ParetoFront"], Any]


def check_rule(
    name: str, rule: Any, objectives: Iterable[str] = F1_AND_F2.names
) -> None:
    if not callable(rule):
        names = dict.fromkeys(["auto", *RULES, *MEASURES, *objectives])
        check_choice(name, rule, names)


@public
class ParetoFront(MemberSequence[Member]):
    """A read-only sequence of mutually non-dominated partitions, coarse to fine.

    Searches store one as ``pareto_front_``. Make one yourself to choose among
    partitions from elsewhere. See :ref:`front`.

    Parameters
    ----------
    graph : graph
        Anything that ``fit`` takes as a graph.
    partitions : iterable of partitions
        Those that no other beats on both f1 and f2 are kept.

    Attributes
    ----------
    labels : ndarray of shape (n_members, n_nodes)
        Each row numbers its communities from the largest down.
    objectives : ndarray of shape (n_members, n_objectives)
        All are minimised.
    objective_names : tuple of str
        The name of each objective.
    n_clusters : ndarray of shape (n_members,)
        The number of communities.
    modularity : ndarray of shape (n_members,)
        On the caller's graph and weights, at resolution 1.

    Examples
    --------
    >>> import networkx as nx
    >>> from mocd import ParetoFront
    >>> ParetoFront(nx.path_graph(4), [[0, 0, 0, 0], [0, 0, 1, 1], [0, 1, 0, 1]])
    <ParetoFront of 2 partitions into 1 to 2 communities>
    """

    def __init__(self, graph: Any, partitions: Any) -> None:
        if not isinstance(partitions, FrontData):  # as `front_of` hands them over
            graph = as_graph(graph)
            population = as_population(partitions, graph.nodes, "partitions")
            partitions = FrontData.among(population, graph)
        self._data = partitions
        self.labels: np.ndarray = partitions.labels
        self.objectives: np.ndarray = partitions.objectives
        self.objective_names: tuple[str, ...] = partitions.objective_names
        self.n_clusters: np.ndarray = partitions.n_clusters
        self.modularity: np.ndarray = partitions.modularity

    def __getstate__(self) -> dict[str, Any]:
        return with_format(self._data.state())

    def __setstate__(self, state: dict[str, Any]) -> None:
        data = FrontData.from_state(checked_state(state, ParetoFront))
        ParetoFront.__init__(self, data.graph, data)

    def _member(self, row: int) -> Member:
        return Member(self, row)

    @property
    def resolution_range(self) -> np.ndarray:
        """From which to which resolution each member has the best modularity.

        The shape is (n_members, 2), with NaN for members that are best at none.
        """
        return self._data.resolution_range

    @property
    def saving(self) -> np.ndarray:
        """The description length that each member saves, in nats.

        Zero or less says that chance explains the partition as well.
        """
        return self._data.saving

    @property
    def steadiness(self) -> np.ndarray:
        """How little each member changes within an octave of its resolution.

        It runs from 0 to 1, with NaN for members that are best at no resolution.

        It is the member's mean adjusted Rand index with the best members there. In a
        signed graph, the ratio of negative to positive weight is added to every
        resolution first.
        """
        return read_only(self._data.merits.steadiness)

    def __repr__(self) -> str:
        return (
            f"<ParetoFront of {len(self)} partitions into {self.n_clusters.min():,} to "
            f"{self.n_clusters.max():,} communities>"
        )

    def _repr_html_(self) -> str:
        """Show a table in a notebook."""
        table = self.to_frame()
        table["pick"] = np.where(table.index == self.select().index, "default", "")
        rows = table.to_html(float_format="{:.4g}".format, na_rep="", border=0)
        return f"<p>{escape(repr(self)[1:-1])}</p>{rows}"

    @with_shared_docs
    def select(
        self,
        rule: Rule | None = None,
        *,
        resolution: float | None = None,
        n_clusters: int | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        like: Any = None,
    ) -> Member:
        """Pick a member. Sizes narrow the choice, then ``n_clusters``; a rule decides.

        Parameters
        ----------
        rule : str or callable, optional
            "auto" (the default), "description_length", "persistence", the name of a
            partition measure in :mod:`mocd.metrics`, such as "modularity", or one of
            ``objective_names``. A callable is given the front, and returns a member or
            its position.
        resolution : float, optional
            In place of a rule, the best modularity at this resolution.
        n_clusters : int, optional
            Only the members whose number of communities is nearest to this. If none has
            just so many, tiny components need not count.
        min_size, max_size : int, optional
            Only the members all of whose communities are at least, or at most, this
            large. A component below ``min_size`` does not count.
        like : labels, optional
            In place of a rule, the member that best agrees with the known labels of
            some nodes, in any form that ``fixed`` takes. They are not enforced.

        Returns
        -------
        Member
            The one picked.

        Notes
        -----
        "auto" takes the highest merit. A member counts by its own steadiness only if
        that is above 0.7, and if it saves something or keeps half the weight inside,
        since crumbs are steady for no good reason. Of all other members only one
        competes, which is the one that lasts longest near the highest modularity, or a
        coarser one that saves over twice as much.

        "description_length" takes the largest ``saving``. With N nodes that have edges,
        m edges of mean weight 1, and K communities of sizes n, a member with 1 - f1 >
        f2 saves::

            m (1-f1) ln((1-f1)/f2) + m f1 ln(f1/(1-f2))
                - ln(N! / product of n!) - ln C(N-1, K-1)

        Weights thus count as proportions, so a small weighted graph gets a coarse pick.

        "persistence" takes the widest range of the resolution's logarithm. Members
        whose f2 lie within 10% count as one, and only those with half the best saving
        compete. These three rules leave out tiny components.

        "modularity" merges the small communities of a large graph. Of members that tie
        in an objective, the one of highest modularity is taken.

        With k known nodes, ``like`` maximises their adjusted Rand index plus
        ``3 / k * ln(merit)``, so that a few labels cannot lead to a poor member.

        Examples
        --------
        {example_front}
        >>> front.select().n_clusters, front.select(resolution=0).n_clusters
        (6, 1)
        """
        check_rule("rule", "auto" if rule is None else rule, self.objective_names)
        check_number("resolution", resolution, also=[None])
        check_count("n_clusters", n_clusters, also=[None])
        if sum(each is not None for each in (rule, resolution, like)) > 1:
            raise ValueError(
                "Give either a rule or a resolution, not both; nor like with one."
            )
        if callable(rule):
            if (n_clusters, min_size, max_size) != (None, None, None):
                raise ValueError("A callable rule takes no other criteria.")
            return self._member_from(rule(self))

        rows = self._data.rows_of_size(min_size, max_size)
        if n_clusters is not None:
            rows = self._data.nearest_in_count(rows, n_clusters)
        if like is not None:
            nodes, n_rows = self._data.nodes, self._data.n_rows
            known = as_labels(like, nodes, "like", Missing.KEPT, n_rows)
            return self[rows[most_like(self._data.merits, rows, known)]]
        return self[rows[self._data.best_of(rows, rule or "auto", resolution)]]

    @with_shared_docs
    def scales(self, n: int = 4) -> list[Member]:
        """Return a few members that between them stand for all good scales.

        Parameters
        ----------
        n : int, default=4
            The most members to return. A longer list holds every shorter one.

        Returns
        -------
        list of Member
            From coarse to fine. The default pick is among them.

        Notes
        -----
        Each member of the front counts by the width of its range in octaves, times its
        merit squared. The list starts with the pick, and gains the member that most
        raises their mean agreement with the nearest one listed. A fine scale has little
        merit however plain it is. So once no member adds 0.02, a finer one is taken if
        it lasts twice as long as a member between it and the pick.

        Examples
        --------
        {example_front}
        >>> front.select() in front.scales(2)
        True
        """
        check_count("n", n)
        return [self[row] for row in sorted(shortlist(self._data.merits, n))]

    @with_shared_docs
    def hierarchy(self, n_levels: int = 4, max_size: int | None = None) -> pd.DataFrame:
        """Return strictly nested clusters, made from ``scales``. See :ref:`hierarchy`.

        One level is the default pick. After an update it is the model's own labels.

        Parameters
        ----------
        n_levels : int, default=4
            The most scales to make levels of.
        max_size : int, optional
            Go on splitting, in further levels, until no final cluster is larger.

        Returns
        -------
        pandas.DataFrame
            A row for each node at each level down to its final cluster, with the
            columns ``node``, ``cluster``, ``parent_cluster``, ``level`` and
            ``is_final_cluster``. Level 0 holds every node, and its parent is -1.

        Notes
        -----
        A coarser level is made of the pick's communities, and a finer one is searched
        again inside them. A scale that is only a half-way stage is left out. With
        ``max_size``, each further level is about eight times finer, and a scale of
        mostly crumbs is skipped unless it is very steady.

        A leaf of one node has nothing to summarise. So it joins a neighbour's leaf in
        its community of the pick, if that has room or can hand other nodes on.
        ``min_community_size`` takes the place of this step.

        Examples
        --------
        {example_front}
        >>> final = front.hierarchy(max_size=3).query("is_final_cluster")
        >>> len(final), int(final["cluster"].value_counts().max())
        (30, 3)
        """
        check_count("n_levels", n_levels)
        check_count("max_size", max_size, also=[None])
        levels = levels_of(self._data.merits, n_levels, max_size, self._data.anchor)
        tree, nodes = Tree.of(levels), self._data.graph.nodes
        return table_of(tree, nodes, np.arange(len(tree.parents)), max_size)

    @with_shared_docs
    def memberships(self, member: Any = None) -> sparse.csr_array:
        """Return each node's communities, of which it may have several.

        See :ref:`overlap`.

        Parameters
        ----------
        member : Member, int, or fitted estimator, optional
            A member of this front, or its position. The default is ``select()``.
            A model stands for its ``labels_``, which need not be on the front.

        Returns
        -------
        scipy.sparse.csr_array of shape (n_nodes, n_clusters)
            Each row sums to 1. Its largest entry is at the node's label, and further
            entries are further communities.

        Notes
        -----
        A further community must be beyond chance by a Poisson test at 5%, under the
        null model of the graph's kind. Negative edges are subtracted.

        Examples
        --------
        {example_front}
        >>> front.memberships().shape, front.memberships().nnz  # no node has two
        ((30, 6), 30)
        """
        return memberships_of(with_edges(self._data.graph), self._chosen(member))

    def _chosen(self, choice: Any) -> Any:
        """Return a fitted model as it is, and anything else as a member."""
        if choice is None:
            return self.select()
        is_model = not isinstance(choice, Member | ParetoFront) and as_partition(choice)
        return choice if is_model else self._member_from(choice)

    def _member_from(self, choice: Any) -> Member:
        if isinstance(choice, Member) and choice in self:
            return choice
        if isinstance(choice, Integral) and -len(self) <= int(choice) < len(self):
            return self[int(choice)]
        raise ValueError(
            f"A selection must be a member of the front, or a position below "
            f"{len(self)}; got {reprlib.repr(choice)}."
        )

    @with_shared_docs
    def stability(self, n_resamples: int = 8, random_state: Any = None) -> np.ndarray:
        """Return how well each member survives noise on the edges.

        The search's first stage runs again on copies of the graph with random edge
        weights. A member's stability is its mean adjusted Rand index with the
        partitions of its own scale there. See :ref:`how-sure`.

        Parameters
        ----------
        {resampling_parameters}

        Returns
        -------
        ndarray of shape (n_members,)
            From 0 to 1, which says that noise changes nothing.

        Notes
        -----
        The noise multiplies each weight by the square root of an exponential draw.
        Nearly trivial members are stable even in a random graph.

        Examples
        --------
        {example_front}
        >>> bool(front.stability(random_state=0)[front.select().index] > 0.95)
        True
        """
        seeds = resampling_seeds(n_resamples, random_state)
        return stability_of(as_main_part(self._data.main), seeds)

    @with_shared_docs
    def confidence(
        self,
        member: Any = None,
        n_resamples: int = 8,
        random_state: Any = None,
    ) -> np.ndarray:
        """Return how sure each node's place in a member is.

        It is high for a node that keeps its companions when the edges are noisy, and
        whose own edges stay inside its community. See :ref:`how-sure`.

        Parameters
        ----------
        member : Member, int, or fitted estimator, optional
            A member of this front, or its position. The default is ``select()``.
            A model stands for its ``labels_``, which need not be on the front.
        {resampling_parameters}

        Returns
        -------
        ndarray of shape (n_nodes,)
            From 0 to 1, in the order of the labels.

        Notes
        -----
        It is the share of its community that a node stays with on the noisy copies,
        times its margin. The margin is its weight to its own community, as a share of
        that plus its weight to the next best, averaged with its neighbours' margins.
        Fixed nodes, and those of tiny components, get 1.

        Examples
        --------
        {example_front}
        >>> confidence = front.confidence(random_state=0)
        >>> bool(confidence[0] < confidence[2])  # node 0 has an edge to another clique
        True
        """
        labels = as_labels(self._chosen(member), self._data.nodes)
        return self._data.confidence(numbered(labels), n_resamples, random_state)

    @with_shared_docs
    def to_frame(self, metrics: str | Iterable[str] = ()) -> pd.DataFrame:
        """Return a table with a row for each member.

        Parameters
        ----------
        metrics : str or iterable of str, default=()
            Partition measures of :mod:`mocd.metrics` to add as columns. Objectives
            that are such measures appear with their own sign.

        Returns
        -------
        pandas.DataFrame
            Its index is each member's position.

        Examples
        --------
        {example_front}
        >>> front.to_frame("conductance").loc[0, ["n_clusters", "conductance"]].tolist()
        [1.0, 0.0]
        """
        import pandas as pd

        names = [metrics] if isinstance(metrics, str) else list(metrics)
        for name in names:
            check_choice("metrics", name, MEASURES)
        columns = {"n_clusters": self.n_clusters, "modularity": self.modularity}
        signed = self.objectives * loss_signs(self.objective_names)
        for name, values in zip(self.objective_names, signed.T, strict=True):
            columns.setdefault(name, values)
        columns["min_resolution"], columns["max_resolution"] = self.resolution_range.T
        columns["saving"] = self.saving
        columns["min_size"], columns["max_size"] = self._data.extreme_sizes.T
        columns["steadiness"] = self.steadiness
        if names:
            values = measure(with_edges(self._data.graph), self.labels, names)
            columns |= dict(zip(names, values.T, strict=True))
        return pd.DataFrame(columns).rename_axis("member")

    @with_shared_docs
    def hypervolume(self, reference: Any = None) -> float:
        """Return the volume of objective space that the front dominates.

        Parameters
        ----------
        reference : array-like of shape (n_objectives,), optional
            The far corner. The default depends only on the graph and the objectives,
            and is (1, 1) for f1 and f2 without signs. See :ref:`comparing`.

        Returns
        -------
        float
            Larger is better.

        Examples
        --------
        {example_front}
        >>> round(front.hypervolume(), 1)
        0.8
        """
        if reference is None:
            reference, names = self._data.worst, self.objective_names
            if np.isnan(reference).any():
                raise ValueError(
                    f"The objective {names[np.isnan(reference).argmax()]!r} has no "
                    "default corner. Pass reference, with a value for each of "
                    f"{names}, and use the same for every front."
                )
            warn_if_beyond(self.objectives, reference, names)
        return dominated_volume(self.objectives, reference)


def data_of(front: ParetoFront) -> FrontData:
    """The one way in for the rest of the package."""
    return front._data  # noqa: SLF001


def front_of(data: FrontData) -> ParetoFront:
    return ParetoFront(data.graph, data)


def member_at(front: ParetoFront, choice: Any) -> tuple[Member, float]:
    """Return the member that was named or is best at a resolution, and a resolution."""
    if isinstance(choice, Real):
        check_number("resolution", choice)
        return front.select(resolution=float(choice)), float(choice)
    if not isinstance(choice, Member):
        raise ValueError(
            "at takes a member of pareto_front_, or a resolution; got "
            f"{reprlib.repr(choice)}."
        )
    # It may be of a copy of the front, as after a pickle.
    data, theirs = data_of(front), data_of(front_holding(choice))
    is_alike = theirs is data or list(theirs.nodes) == list(data.nodes)
    if not is_alike or (row := data.row_of(choice.labels)) is None:
        raise ValueError(f"{choice!r} is not on this model's pareto_front_.")
    return front[row], data.resolution_of(choice.labels, is_by_modularity=False)


def anchored(front: ParetoFront, labels: np.ndarray) -> ParetoFront:
    """Return a front whose hierarchy holds these labels, which are largest first."""
    data = data_of(front)
    held = data.labels[data.merits.pick] if data.anchor is None else data.anchor
    if np.array_equal(held, labels):
        return front
    return front_of(replace(data, anchor=labels))


@as_partition.register
def _front_as_partition(front: ParetoFront) -> Partition:
    data = data_of(front)
    reader = data.reader or Reader()
    if data.reader is None and isinstance(data.graph, Graph):
        reader = Reader(weight_of(data.graph), partial(as_kind_of, data.graph))
    return Partition(data.nodes, front.labels, reader, data.n_rows)
