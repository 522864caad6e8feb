"""f1 and f2, from which modularity at any resolution is 1 - f1 - resolution * f2."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

import numpy as np

from mocd._core.lanes cimport (
    LANES,
    add_where_apart,
    count_where_apart,
    lay_side_by_side,
)
from mocd._core.null_model cimport Expected
from mocd._core.schedule cimport (
    Cut,
    Job,
    Part,
    Threads,
    cut_evenly,
    run_job,
    threads_of,
)
from mocd._core.typedefs cimport offset_t


cdef enum:
    # Whatever the threads, cuts are summed by stretches of nodes, and those in order.
    N_STRETCHES = 256
    SHORTEST_STRETCH = 256


cdef double cut_weight(
    CSRGraph graph, const node_t* labels, node_t begin, node_t end
) noexcept nogil:
    """Read each edge of these nodes once, from its higher end: rows are sorted."""
    cdef node_t node, neighbor, label
    cdef offset_t edge, count = 0
    cdef double weight = 0
    for node in range(begin, end):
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
    cdef double cut = cut_weight(graph, &labels[0], 0, graph.n_nodes)
    return objectives_of_cut(graph, labels, tally.links, cut)


cdef Objectives objectives_of_cut(
    CSRGraph graph, const node_t[::1] labels, double[::1] scratch, double cut
) noexcept nogil:
    cdef Objectives value
    if graph.volume == 0:
        # The one pair of values that gives modularity 0 at every resolution.
        value.f1, value.f2 = 1, 0
        return value
    cdef Expected expected = graph.null_model.expected_shares(labels, scratch)
    # A negative edge costs when inside, and lowers the cut when it is not.
    value.f1 = 2 * (cut / graph.volume + graph.null_model.negative_share)
    value.f1 += expected.unscaled
    value.f2 = expected.scaled
    return value


def population_objectives(
    CSRGraph graph, const node_t[:, ::1] population, int n_threads=1, rows=None
):
    """Return (f1, f2) for each row, or for each of `rows`."""
    cdef Scores scores = Scores(graph, population, rows, n_threads)
    cdef Threads threads = threads_of(n_threads)
    cdef offset_t count = scores.rows.shape[0]
    cdef Cut cut = cut_evenly(threads, <node_t>count, count * graph.n_nodes // 2)
    with nogil:
        while scores.first < count:
            sum_cuts(scores, graph, threads)
            scores.first += LANES
        run_job(cut, <Job>finish_scores, <void*>scores, <void*>graph)
    return np.asarray(scores.values)


@cython.final
cdef class Scores:
    cdef const node_t[:, ::1] population
    cdef const Py_ssize_t[::1] rows
    cdef Py_ssize_t first  # of the rows that are side by side in the table
    cdef node_t[::1] table
    cdef double[:, ::1] cuts  # by stretch and lane
    cdef double[:, ::1] values  # the first column holds the cut, and then f1
    cdef double[:, ::1] scratch  # only the labels in use take memory

    def __init__(self, CSRGraph graph, population, rows, n_threads):
        rows = range(len(population)) if rows is None else rows
        self.population, self.rows = population, np.ascontiguousarray(rows, np.intp)
        self.table = np.empty(graph.n_nodes * LANES * (len(rows) > 1), dtype=np.int32)
        n_stretches = min(1 + graph.n_nodes // SHORTEST_STRETCH, N_STRETCHES)
        self.cuts = np.empty((n_stretches, LANES))
        self.values = np.zeros((len(rows), 2))
        self.scratch = np.empty((n_threads, graph.n_nodes))


cdef int64_t finish_scores(Scores self, CSRGraph graph, Part part) noexcept nogil:
    cdef double[::1] scratch = self.scratch[part.thread]
    cdef Objectives value
    cdef node_t node, place, n_labels
    cdef const node_t[::1] labels
    for place in range(part.begin, part.end):
        labels, n_labels = self.population[self.rows[place]], 0
        for node in range(graph.n_nodes):
            n_labels = max(n_labels, labels[node] + 1)
        memset(&scratch[0], 0, n_labels * sizeof(double))
        value = objectives_of_cut(graph, labels, scratch, self.values[place, 0])
        self.values[place, 0], self.values[place, 1] = value.f1, value.f2
    return 0


cdef inline Py_ssize_t n_in_table(Scores self) noexcept nogil:
    return min(self.rows.shape[0] - self.first, <Py_ssize_t>LANES)


cdef void sum_cuts(Scores self, CSRGraph graph, Threads threads) noexcept nogil:
    """Lay rows side by side, so that one walk over the edges serves them all."""
    cdef node_t lane, stretch, n_stretches = self.cuts.shape[0]
    cdef Cut cut = cut_evenly(threads, graph.n_nodes, graph.n_nodes // 2)
    if n_in_table(self) > 1:
        run_job(cut, <Job>fill_table, <void*>self, NULL)
    cut = cut_evenly(threads, n_stretches, graph.n_entries // 4)
    run_job(cut, <Job>cut_stretches, <void*>self, <void*>graph)
    for lane in range(n_in_table(self)):
        for stretch in range(n_stretches):
            self.values[self.first + lane, 0] += self.cuts[stretch, lane]


cdef int64_t fill_table(Scores self, void* _, Part part) noexcept nogil:
    lay_side_by_side(
        self.population, self.rows[self.first:], part.begin, part.end, &self.table[0]
    )
    return 0


cdef int64_t cut_stretches(Scores self, CSRGraph graph, Part part) noexcept nogil:
    cdef const node_t* first_row = &self.population[self.rows[self.first], 0]
    cdef offset_t stretch
    cdef node_t begin, end
    for stretch in range(part.begin, part.end):
        begin = <node_t>(graph.n_nodes * stretch // self.cuts.shape[0])
        end = <node_t>(graph.n_nodes * (stretch + 1) // self.cuts.shape[0])
        if n_in_table(self) == 1:
            self.cuts[stretch, 0] = cut_weight(graph, first_row, begin, end)
        else:
            cut_weights(graph, &self.table[0], begin, end, &self.cuts[stretch, 0])
    return 0


cdef void cut_weights(
    CSRGraph graph, const node_t* table, node_t begin, node_t end, double* cuts
) noexcept nogil:
    """Do `cut_weight` in every lane, in loops that compilers turn into vector code."""
    cdef offset_t node, neighbor, edge
    cdef double[LANES] sums
    cdef node_t[LANES] counts
    cdef int lane
    for lane in range(LANES):
        sums[lane] = 0
    for node in range(begin, end):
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


cdef struct Weighing:
    const double* points
    Py_ssize_t n_points
    const double* resolutions
    double* values


def modularities(objectives, resolutions, int n_threads=1):
    """Return Q at each resolution (last axis) for each (f1, f2) row."""
    given = np.asarray(resolutions, float)
    cdef const double[:, ::1] points = np.ascontiguousarray(objectives, float)
    cdef const double[::1] scales = given.ravel()
    cdef Py_ssize_t n_points = points.shape[0]
    result = np.empty((scales.shape[0], n_points))
    cdef double[:, ::1] values = result
    cdef Weighing weighing
    cdef Cut cut = cut_evenly(threads_of(n_threads), len(scales), result.size // 64)
    if result.size:
        weighing = Weighing(&points[0, 0], n_points, &scales[0], &values[0, 0])
        run_job(cut, <Job>fill_modularities, &weighing, NULL)
    return result.reshape(given.shape + (n_points,)).T


cdef int64_t fill_modularities(Weighing* self, void* _, Part part) noexcept nogil:
    cdef Py_ssize_t row, column
    for column in range(part.begin, part.end):
        for row in range(self.n_points):
            self.values[column * self.n_points + row] = modularity_at(
                Objectives(self.points[2 * row], self.points[2 * row + 1]),
                self.resolutions[column],
            )
    return 0


def finished_objectives(graph, population, rows, is_finished, n_threads):
    """Return (f1, f2) for each of the rows, and NaN for those that are unfinished."""
    values, is_finished = np.full((len(rows), 2), np.nan), np.asarray(is_finished, bool)
    rows = np.asarray(rows)[is_finished]
    values[is_finished] = population_objectives(graph, population, n_threads, rows)
    return values
