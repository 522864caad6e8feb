# The null model alone knows what weight chance would put between nodes. The engine
# asks it through the functions below, which are inline since they run for each edge.

cimport cython
from libc.float cimport DBL_EPSILON

from mocd._core.typedefs cimport node_t


@cython.final
cdef class NullModel:
    cdef readonly double volume
    cdef readonly double[::1] masses

    cdef double expected_share(
        self, const node_t[::1] labels, double[::1] scratch
    ) noexcept nogil


@cython.final
cdef class Totals:
    cdef double penalty
    cdef double[::1] sums


cdef struct Probe:  # one node, to be held against many communities
    double mass
    double cost


cdef inline void set_resolution(
    Totals totals, NullModel model, double resolution
) noexcept nogil:
    totals.penalty = resolution / model.volume


cdef inline Probe probe_of(Totals totals, NullModel model, node_t node) noexcept nogil:
    return Probe(model.masses[node], totals.penalty * model.masses[node])


cdef inline double expected_to(
    Totals totals, Probe probe, node_t community
) noexcept nogil:
    """Return the weight expected from the node to a community that it is not in."""
    return probe.cost * totals.sums[community]


cdef inline double expected_within(
    Totals totals, Probe probe, node_t own
) noexcept nogil:
    """Return the weight expected from the node to the rest of its own community."""
    return probe.cost * (totals.sums[own] - probe.mass)


cdef inline double expected_change(
    Totals totals, Probe probe, node_t own, node_t target
) noexcept nogil:
    """Return how much more is expected to `target` than within `own`."""
    return probe.cost * (totals.sums[target] - totals.sums[own] + probe.mass)


cdef inline void empty_community(Totals totals, node_t community) noexcept nogil:
    totals.sums[community] = 0


cdef inline void add_node(
    Totals totals, NullModel model, node_t node, node_t community
) noexcept nogil:
    totals.sums[community] += model.masses[node]


cdef inline void remove_node(
    Totals totals, NullModel model, node_t node, node_t community
) noexcept nogil:
    totals.sums[community] -= model.masses[node]


cdef inline void round_up(Totals totals, node_t community) noexcept nogil:
    """Add one last bit, so that of two equal communities the other wins a tie."""
    totals.sums[community] *= 1 + DBL_EPSILON


cdef inline void merge_nodes(
    NullModel model,
    const node_t[::1] members,
    node_t start,
    node_t end,
    NullModel coarser,
    node_t group,
) noexcept nogil:
    """Make `members[start:end]` the one node `group` of a contracted graph."""
    cdef node_t place
    cdef double mass = 0
    for place in range(start, end):
        mass += model.masses[members[place]]
    coarser.masses[group] = mass


cdef inline double expected_inside(
    double volume, double total, double resolution
) noexcept nogil:
    """Return one community's part of resolution * f2, given its sum of degrees."""
    return resolution * (volume / total) * (volume / total)
