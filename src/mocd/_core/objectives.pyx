"""f1 and f2, from which modularity at any resolution is 1 - f1 - resolution * f2."""

from cython.parallel cimport prange, threadid

import numpy as np

from mocd._core.effort import Effort

from mocd._core.lanes cimport (
    LANES,
    add_where_apart,
    count_where_apart,
    lay_side_by_side,
)
from mocd._core.null_model cimport Expected
from mocd._core.schedule cimport scratch_of
from mocd._core.typedefs cimport offset_t


cdef double cut_weight(CSRGraph graph, const node_t[::1] labels) noexcept nogil:
    """Read each edge once, from its higher end: rows are sorted."""
    cdef node_t node, neighbor, label
    cdef offset_t edge, count = 0
    cdef double weight = 0
    for node in range(graph.n_nodes):
        label = labels[node]
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbor = graph.neighbors[edge]
            if neighbor > node:
                break
            if graph.weighted:
                weight += graph.weights[edge] * (labels[neighbor] != label)
            else:
                count += labels[neighbor] != label
    return weight + count


cdef Objectives evaluate(
    CSRGraph graph, const node_t[::1] labels, Accumulator tally
) noexcept nogil:
    return objectives_of_cut(graph, labels, tally, cut_weight(graph, labels))


cdef Objectives objectives_of_cut(
    CSRGraph graph, const node_t[::1] labels, Accumulator tally, double cut
) noexcept nogil:
    cdef Objectives value
    if graph.volume == 0:
        # The one pair of values that gives modularity 0 at every resolution.
        value.f1, value.f2 = 1, 0
        return value
    cdef Expected expected = graph.null_model.expected_shares(labels, tally.links)
    # A negative edge costs when inside, and lowers the cut when it is not.
    value.f1 = 2 * (cut / graph.volume + graph.null_model.negative_share)
    value.f1 += expected.unscaled
    value.f2 = expected.scaled
    return value


def population_objectives(
    CSRGraph graph, const node_t[:, ::1] population, int n_threads=1, rows=None
):
    """Return (f1, f2) for each row, or for each of `rows`."""
    cdef const Py_ssize_t[::1] chosen = np.asarray(
        range(len(population)) if rows is None else rows, dtype=np.intp
    )
    cdef Py_ssize_t block, count = len(chosen), n_blocks = (count + LANES - 1) // LANES
    n_threads = max(min(n_threads, n_blocks), 1)
    cdef tuple tallies = tuple([Accumulator(graph.n_nodes) for _ in range(n_threads)])
    cdef node_t[:, ::1] tables = np.empty((n_threads, graph.n_nodes * LANES), np.int32)
    cdef double[:, ::1] values = np.empty((count, 2))
    for block in prange(
        n_blocks, nogil=True, num_threads=n_threads, schedule="dynamic"
    ):
        evaluate_block(
            graph,
            population,
            chosen[block * LANES:min((block + 1) * LANES, count)],
            values[block * LANES:],
            &tables[threadid(), 0],
            <Accumulator>scratch_of(tallies, threadid()),
        )
    return np.asarray(values)


cdef void evaluate_block(
    CSRGraph graph,
    const node_t[:, ::1] population,
    const Py_ssize_t[::1] rows,
    double[:, ::1] values,
    node_t* table,
    Accumulator tally,
) noexcept nogil:
    """Lay the rows side by side, so that one walk over the edges serves them all."""
    cdef double[LANES] cuts
    cdef offset_t lane
    cdef Objectives value
    if rows.shape[0] == 1:
        cuts[0] = cut_weight(graph, population[rows[0]])
    else:
        lay_side_by_side(population, rows, table)
        cut_weights(graph, table, cuts)
    for lane in range(rows.shape[0]):
        value = objectives_of_cut(graph, population[rows[lane]], tally, cuts[lane])
        values[lane, 0], values[lane, 1] = value.f1, value.f2


cdef void cut_weights(CSRGraph graph, const node_t* table, double* cuts) noexcept nogil:
    """Do `cut_weight` in every lane, in loops that compilers turn into vector code."""
    cdef offset_t node, neighbor, edge
    cdef double[LANES] sums
    cdef node_t[LANES] counts
    cdef int lane
    for lane in range(LANES):
        sums[lane] = 0
    for node in range(graph.n_nodes):
        for lane in range(LANES):
            counts[lane] = 0
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbor = graph.neighbors[edge]
            if neighbor > node:
                break
            if graph.weighted:
                add_where_apart(
                    sums,
                    table + node * LANES,
                    table + neighbor * LANES,
                    graph.weights[edge],
                )
            else:
                count_where_apart(
                    counts, table + node * LANES, table + neighbor * LANES
                )
        for lane in range(LANES):
            sums[lane] += counts[lane]
    for lane in range(LANES):
        cuts[lane] = sums[lane]


def modularities(objectives, resolutions, int n_threads=1):
    """Return Q at each resolution (last axis) for each (f1, f2) row."""
    given = np.asarray(resolutions, float)
    cdef const double[:, ::1] points = np.ascontiguousarray(objectives, float)
    cdef const double[::1] scales = given.ravel()
    cdef Py_ssize_t column, n_points = points.shape[0]
    result = np.empty((scales.shape[0], n_points))
    cdef double[:, ::1] values = result
    if n_threads > 1 and result.size >= Effort.THREADED_MODULARITIES_FROM:
        for column in prange(scales.shape[0], nogil=True, num_threads=n_threads):
            fill_modularities(points, scales[column], &values[column, 0])
    elif n_points:
        for column in range(scales.shape[0]):
            fill_modularities(points, scales[column], &values[column, 0])
    return result.reshape(given.shape + (n_points,)).T


cdef inline void fill_modularities(
    const double[:, ::1] points, double resolution, double* values
) noexcept nogil:
    cdef Py_ssize_t row
    for row in range(points.shape[0]):
        values[row] = modularity_at(
            Objectives(points[row, 0], points[row, 1]), resolution
        )


def finished_objectives(graph, population, rows, is_finished, n_threads):
    """Return (f1, f2) for each of the rows, and NaN for those that are unfinished."""
    values, is_finished = np.full((len(rows), 2), np.nan), np.asarray(is_finished, bool)
    rows = np.asarray(rows)[is_finished]
    values[is_finished] = population_objectives(graph, population, n_threads, rows)
    return values
