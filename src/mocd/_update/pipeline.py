"""An update: find what changed, revise there, and keep the communities' numbers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mocd._core import Deadline
from mocd._fit import (
    FrontSettings,
    Problem,
    Result,
    Running,
    keep_unbeaten,
    make_plan,
    modularity_of,
    ranked,
    run_searches,
)
from mocd._front import anchored
from mocd._graph import STRANGER, Graph, kernel_form, kinds_of
from mocd._search import needs_of_one_engine
from mocd._update.checksums import checksums_of
from mocd._update.record import carried_constraints
from mocd._update.revision import Revision
from mocd._update.succession import Succession, differing_numbers, inherited_numbers
from mocd._utils import check_memory, usable_threads


def update(result: Result, problem: Problem, running: Running) -> Result:
    """Return the result for the new graph. Its front waits until it is read."""
    record, before = result.record, result.labels
    assert record is not None
    succession = Succession(result.layout.nodes, result.layout.n_rows, problem.graph)
    problem = replace(problem, constraints=carried_constraints(record, succession))

    checksums = checksums_of(problem.searched, running.n_threads)
    is_changed = _changed_nodes(result, problem, succession, checksums, running)
    n_changes = is_changed.astype(np.int32)
    if record.n_changes is not None:
        n_changes += succession.carried(record.n_changes, 0)

    n_numbers = max(record.n_numbers, int(before.max()) + 1)
    old = succession.carried(before, STRANGER)
    labels = _start_from(old, n_numbers)
    has_same_edges = len(old) == len(before) and not is_changed.any()
    if not has_same_edges:
        revision = _revision(problem, record.resolution, running)
        labels, is_reviewed = revision.run(labels, is_changed, n_changes)
        n_changes[is_reviewed] = 0
    numbers = inherited_numbers(old, labels, n_numbers)

    updated = Result.of(
        problem,
        labels,
        running.n_threads,
        numbers=numbers,
        resolution=record.resolution,
        record=record._replace(
            kinds=kinds_of(problem.graph),
            checksums=checksums,
            fixed=problem.constraints.fixed,
            n_changes=n_changes,
            n_numbers=max(n_numbers, int(numbers.max()) + 1),
        ),
    )
    changed = differing_numbers(before, updated.labels, succession)
    updated = replace(updated, changed=changed)
    if has_same_edges and succession.is_same:
        return _with_search_of(result, updated)
    if result.groupings is not None:  # Louvain, whose levels are of the old graph
        return replace(updated, groupings=[], n_iter=1)
    unsearched = Problem(
        problem.graph, problem.layout, problem.constraints, augmented=problem.augmented
    )
    return replace(updated, unsearched=unsearched)


def with_front(result: Result, settings: FrontSettings) -> Result:
    """Search the front that an update left open, starting from its labels."""
    if result.unsearched is None:
        return result
    labels = ranked(result.labels)
    problem = replace(result.unsearched, starts=labels[None])
    plan = make_plan(problem, settings, Deadline(settings.max_time))
    outcome = run_searches(plan)
    front = keep_unbeaten(outcome.population, plan)
    plan.deadline.check()
    return replace(
        result,
        front=anchored(front, labels),
        n_iter=outcome.n_generations,
        history=outcome.history,
        unsearched=None,
    )


def _with_search_of(result: Result, updated: Result) -> Result:
    """The graph is as it was, so all that its search found still holds."""
    front = result.front
    return replace(
        updated,
        front=None if front is None else anchored(front, ranked(updated.labels)),
        n_iter=result.n_iter,
        history=result.history,
        unsearched=result.unsearched,
        groupings=result.groupings,
    )


def _changed_nodes(
    result: Result,
    problem: Problem,
    succession: Succession,
    checksums: np.ndarray,
    running: Running,
) -> np.ndarray:
    """Return a mask of the nodes that are new, or whose edges are not as before."""
    known = None if result.record is None else result.record.checksums
    if known is None:
        is_alike = succession.is_same and _measures_as_before(result, problem.graph)
        return np.full(len(checksums), not is_alike)
    if succession.is_same:
        return checksums != known
    places = succession.places
    by_old_places = checksums_of(problem.searched, running.n_threads, places)
    return (by_old_places != known[places]) | (places == STRANGER)


def _measures_as_before(result: Result, graph: Graph) -> bool:
    """An old pickle of Louvain has no checksums, so its figures must tell."""
    now, then = [modularity_of(graph, result.labels, 1)], [result.modularity]
    if not kinds_of(graph):  # for the other kinds, it holds shares of another meaning
        now += list(kernel_form(graph).expected_shares(result.labels)[0, 0])
        then += list(result.expected_shares[0, 0])
    return np.allclose(now, then, rtol=0, atol=1e-12)


def _revision(problem: Problem, resolution: float, running: Running) -> Revision:
    searched, constraints = kernel_form(problem.searched).searched, problem.constraints
    check_memory(needs_of_one_engine(searched))
    has_both_bounds = None not in (constraints.smallest, constraints.largest)
    return Revision(
        view=problem.view_of(searched),
        resolution=resolution,
        count=problem.n_clusters,
        is_tight=problem.n_clusters is not None or has_both_bounds,
        seed=running.seeds()[0],
        n_threads=usable_threads(running.n_threads),
    )


def _start_from(old: np.ndarray, n_numbers: int) -> np.ndarray:
    """Return labels that count from 0, with each new node alone."""
    is_used = np.zeros(n_numbers + 1, dtype=bool)
    is_used[old] = True
    ranks = np.cumsum(is_used, dtype=np.int32) - 1
    labels, new = ranks.take(old), np.flatnonzero(old == STRANGER)
    labels[new] = ranks[-1] + np.arange(len(new))
    return labels
