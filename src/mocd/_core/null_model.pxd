# The null model alone knows what weight chance would put between nodes. The engine
# asks it through the functions below, which are inline since they run for each edge.
# Each has a short branch for the plain model, whose nodes have one mass.

cimport cython
from libc.float cimport DBL_EPSILON

from mocd._core.typedefs cimport node_t, offset_t, prefetch


cdef struct Expected:  # shares of the volume that chance puts inside communities
    double scaled  # by the resolution: f2
    double unscaled  # with its sign


@cython.final
cdef class NullModel:
    cdef readonly double volume
    cdef readonly double[::1] masses
    cdef readonly int width
    cdef readonly bint is_plain
    # What the engine may ask, in place of the kind of graph.
    cdef readonly bint arrivals_can_repel  # a neighbour that joins may drive a node out
    cdef readonly bint strangers_can_attract  # a node may gain where it has no edge
    cdef readonly bint splits_can_lose  # even those of a disconnected community
    cdef readonly double negative_share
    cdef readonly int[::1] partners
    cdef readonly double[::1] term_shares
    cdef readonly unsigned char[::1] is_scaled

    cdef Expected expected_shares(
        self, const node_t[::1] labels, double[::1] scratch
    ) noexcept nogil


@cython.final
cdef class Totals:
    cdef NullModel model
    cdef bint is_plain
    cdef int width
    cdef double penalty
    cdef double[::1] penalties, sums

    cdef double dot(
        self, const double* masses, node_t community, const double* less
    ) noexcept nogil


cdef struct Probe:  # one node, to be held against many communities
    double mass
    double cost
    const double* masses  # NULL in the plain model


cdef inline void set_resolution(
    Totals totals, NullModel model, double resolution
) noexcept nogil:
    cdef int term
    cdef double scale
    totals.penalty = resolution / model.volume
    for term in range(totals.width):
        scale = resolution if model.is_scaled[term] else 1
        totals.penalties[term] = model.term_shares[term] * scale / model.volume


cdef inline Probe probe_of(Totals totals, NullModel model, node_t node) noexcept nogil:
    if totals.is_plain:
        return Probe(model.masses[node], totals.penalty * model.masses[node], NULL)
    cdef offset_t start = <offset_t>node * totals.width
    cdef double mass = 0
    cdef int term
    for term in range(totals.width):
        mass += model.masses[start + term] * abs(model.term_shares[term])
    return Probe(mass, 0, &model.masses[start])


cdef inline Probe probe_of_community(Totals totals, node_t community) noexcept nogil:
    """Hold a whole community against others. The probe has no `mass` of its own."""
    if totals.is_plain:
        return Probe(0, totals.penalty * totals.sums[community], NULL)
    return Probe(0, 0, &totals.sums[<offset_t>community * totals.width])


cdef inline double expected_to(
    Totals totals, Probe probe, node_t community
) noexcept nogil:
    """Return the weight expected from the node to a community that it is not in."""
    if probe.masses == NULL:
        return probe.cost * totals.sums[community]
    return totals.dot(probe.masses, community, NULL)


cdef inline double expected_within(
    Totals totals, Probe probe, node_t own
) noexcept nogil:
    """Return the weight expected from the node to the rest of its own community."""
    if probe.masses == NULL:
        return probe.cost * (totals.sums[own] - probe.mass)
    return totals.dot(probe.masses, own, probe.masses)


cdef inline double expected_change(
    Totals totals, Probe probe, node_t own, node_t target
) noexcept nogil:
    """Return how much more is expected to `target` than within `own`."""
    if probe.masses == NULL:
        return probe.cost * (totals.sums[target] - totals.sums[own] + probe.mass)
    return expected_to(totals, probe, target) - expected_within(totals, probe, own)


cdef inline double negative_mass(Totals totals, node_t community) noexcept nogil:
    cdef int term
    cdef double mass = 0
    for term in range(totals.width):
        mass -= min(totals.penalties[term], 0) * totals.sums[
            <offset_t>community * totals.width + term
        ]
    return mass


cdef inline void prefetch_total(Totals totals, node_t community) noexcept nogil:
    prefetch(&totals.sums[<offset_t>community * totals.width])


cdef inline void empty_community(Totals totals, node_t community) noexcept nogil:
    cdef int term
    if totals.is_plain:
        totals.sums[community] = 0
        return
    for term in range(totals.width):
        totals.sums[<offset_t>community * totals.width + term] = 0


cdef inline void add_masses(
    Totals totals, NullModel model, node_t node, node_t community, double sign
) noexcept nogil:
    cdef int term
    if totals.is_plain:
        totals.sums[community] += sign * model.masses[node]
        return
    for term in range(totals.width):
        totals.sums[<offset_t>community * totals.width + term] += sign * model.masses[
            <offset_t>node * totals.width + term
        ]


cdef inline void add_node(
    Totals totals, NullModel model, node_t node, node_t community
) noexcept nogil:
    add_masses(totals, model, node, community, 1)


cdef inline void remove_node(
    Totals totals, NullModel model, node_t node, node_t community
) noexcept nogil:
    add_masses(totals, model, node, community, -1)


cdef inline void round_up(Totals totals, node_t community) noexcept nogil:
    """Add one last bit, so that of two equal communities the other wins a tie."""
    totals.sums[<offset_t>community * totals.width] *= 1 + DBL_EPSILON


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
    cdef offset_t term, width = model.width
    cdef double mass
    for term in range(width):
        mass = 0
        for place in range(start, end):
            mass += model.masses[members[place] * width + term]
        coarser.masses[group * width + term] = mass


cdef inline double expected_inside(
    double volume, double total, double resolution
) noexcept nogil:
    """Return one community's part of resolution * f2, given its sum of degrees."""
    return resolution * (volume / total) * (volume / total)
