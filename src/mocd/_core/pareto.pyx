"""Non-dominated sorting and crowding distance, for any number of objectives."""

from cython.parallel cimport prange
from libc.math cimport INFINITY
from libc.string cimport memcpy

import numpy as np

from mocd._core.effort import Effort

# Below this many points, waking the threads costs more than they save.
cdef Py_ssize_t THREADED_FROM = 512


cdef inline bint dominates(
    const double[:, ::1] points, Py_ssize_t first, Py_ssize_t second
) noexcept nogil:
    cdef Py_ssize_t column
    cdef bint better = False
    for column in range(points.shape[1]):
        if points[first, column] > points[second, column]:
            return False
        better |= points[first, column] < points[second, column]
    return better


cdef void rank_two_objectives(
    const double[:, ::1] points, Py_ssize_t[::1] ranks, Py_ssize_t[::1] newest
) noexcept nogil:
    """In sorted order only a front's newest point can dominate the next: bisect."""
    cdef Py_ssize_t point, low, high, middle, n_fronts = 0
    for point in range(points.shape[0]):
        low, high = 0, n_fronts
        while low < high:
            middle = (low + high) // 2
            if dominates(points, newest[middle], point):
                low = middle + 1
            else:
                high = middle
        ranks[point] = low
        newest[low] = point
        n_fronts = max(n_fronts, low + 1)


cdef inline void rank_behind(
    const double[:, ::1] points,
    Py_ssize_t[::1] ranks,
    Py_ssize_t point,
    Py_ssize_t start,
    Py_ssize_t end,
) noexcept nogil:
    cdef Py_ssize_t other, rank = ranks[point]
    for other in range(start, end):
        if ranks[other] >= rank and dominates(points, other, point):
            rank = ranks[other] + 1
    ranks[point] = rank


cdef void rank_many_objectives(
    const double[:, ::1] points, Py_ssize_t[::1] ranks, int n_threads
) noexcept nogil:
    """A block meets all earlier points on threads, and then its own in order."""
    cdef Py_ssize_t point, end, start = 0
    while start < points.shape[0]:
        end = min(start + THREADED_FROM, points.shape[0])
        if start > 0:
            for point in prange(start, end, num_threads=n_threads):
                rank_behind(points, ranks, point, 0, start)
        for point in range(start, end):
            rank_behind(points, ranks, point, start, point)
        start = end


def non_dominated_sort(objectives, int n_threads=1):
    """Return the front of each row, 0 for the non-dominated; all are minimised."""
    order = np.lexsort(objectives.T[::-1])
    cdef const double[:, ::1] points = np.ascontiguousarray(objectives[order], float)
    cdef Py_ssize_t[::1] sorted_ranks = np.zeros(len(order), dtype=np.intp)
    if points.shape[1] == 2:
        rank_two_objectives(points, sorted_ranks, np.empty_like(order))
    else:
        with nogil:
            rank_many_objectives(points, sorted_ranks, n_threads)
    ranks = np.empty_like(order)
    ranks[order] = sorted_ranks
    return ranks


cdef inline bint precedes(
    const double[::1] values,
    const Py_ssize_t[::1] ranks,
    Py_ssize_t one,
    Py_ssize_t other,
) noexcept nogil:
    return (ranks[one] < ranks[other]) | (
        (ranks[one] == ranks[other]) & (values[one] < values[other])
    )


cdef void sort_within_fronts(
    const double[::1] values,
    const Py_ssize_t[::1] ranks,
    Py_ssize_t* order,
    Py_ssize_t* spare,
    Py_ssize_t count,
) noexcept nogil:
    """A merge sort by rank and then value, which keeps the order of equals."""
    cdef Py_ssize_t left = 0, half = count // 2, right = half
    cdef bint is_right
    if count < 2:
        return
    sort_within_fronts(values, ranks, order, spare, half)
    sort_within_fronts(values, ranks, order + half, spare, count - half)
    memcpy(spare, order, half * sizeof(Py_ssize_t))
    while left < half and right < count:
        is_right = precedes(values, ranks, order[right], spare[left])
        order[left + right - half] = order[right] if is_right else spare[left]
        left, right = left + 1 - is_right, right + is_right
    half -= left
    memcpy(order + right - half, spare + left, half * sizeof(Py_ssize_t))


cdef void measure_gaps(
    const double[::1] values,
    const Py_ssize_t[::1] ranks,
    Py_ssize_t[::1] order,
    Py_ssize_t[::1] spare,
    double[::1] gaps,
) noexcept nogil:
    cdef Py_ssize_t place, last, first = 0, n_points = order.shape[0]
    cdef double span
    for place in range(n_points):
        order[place] = place
    sort_within_fronts(values, ranks, &order[0], &spare[0], n_points)
    while first < n_points:
        last = first
        while last + 1 < n_points and ranks[order[last + 1]] == ranks[order[first]]:
            last += 1
        gaps[order[first]] = gaps[order[last]] = INFINITY
        span = values[order[last]] - values[order[first]]
        if 0 < span < INFINITY:
            for place in range(first + 1, last):
                gaps[order[place]] = (
                    values[order[place + 1]] - values[order[place - 1]]
                ) / span
        first = last + 1


def crowding_distance(objectives, const Py_ssize_t[::1] ranks, int n_threads=1):
    """Return each row's crowding distance within its own front."""
    columns = np.ascontiguousarray(objectives.T, float)
    cdef const double[:, ::1] values = columns
    cdef Py_ssize_t[:, :, ::1] orders = np.empty((2, *columns.shape), np.intp)
    cdef double[:, ::1] gaps = np.zeros_like(columns)
    cdef Py_ssize_t column
    if 2 * ranks.shape[0] < Effort.LEAST_PART:
        n_threads = 1
    for column in prange(values.shape[0], nogil=True, num_threads=n_threads):
        measure_gaps(
            values[column], ranks, orders[0, column], orders[1, column], gaps[column]
        )
    return np.sum(gaps, axis=0)
