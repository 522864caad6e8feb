# The null model alone knows what weight chance would put between nodes. The engine
# asks it through the functions below, which are inline since they run for each edge.
# Each has a short branch for the plain model, whose nodes have one mass.
# A sparse model keeps each node's masses as `entries`, and a community's as `Sums`.

cimport cython
from libc.float cimport DBL_EPSILON

from mocd._core.sparse_sums cimport Entry, Sums, add_entry, reset, slots_of
from mocd._core.typedefs cimport node_t, offset_t, prefetch


cdef struct Expected:  # shares of the volume that chance puts inside communities
    double scaled  # by the resolution: f2
    double unscaled  # with its sign


@cython.final
cdef class NullModel:
    cdef readonly double volume
    cdef readonly double[::1] masses
    cdef readonly int width
    cdef readonly bint is_plain, is_sparse
    cdef offset_t[::1] starts
    cdef Entry[::1] entries  # those of a node ascend by term
    # The same by term, to measure partitions. A contraction has none.
    cdef offset_t[::1] term_starts
    cdef node_t[::1] term_nodes
    cdef double[::1] term_masses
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
    cdef void merge_nodes(
        self, const node_t[::1] starts, const node_t[::1] members, NullModel coarser
    ) noexcept nogil


cdef struct Probe:  # one node, to be held against many communities
    double mass
    double cost
    const void* masses  # NULL in the plain model, and entries in a sparse one
    int n_entries


@cython.final
cdef class Totals:
    cdef NullModel model
    cdef bint is_plain, is_sparse, has_long_costs, lacks_memory
    cdef int width
    cdef node_t n_communities
    cdef double penalty
    cdef double[::1] penalties, sums
    cdef Sums* sparse_sums

    cdef double dot(self, Probe probe, node_t community, bint is_own) noexcept nogil
    cdef double negative_mass(self, node_t community) noexcept nogil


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
        return Probe(model.masses[node], totals.penalty * model.masses[node], NULL, 0)
    if totals.is_sparse:
        return sparse_probe_of(model, node)
    cdef offset_t start = <offset_t>node * totals.width
    cdef double mass = 0
    cdef int term
    for term in range(totals.width):
        mass += model.masses[start + term] * abs(model.term_shares[term])
    return Probe(mass, 0, &model.masses[start], 0)


cdef inline Probe sparse_probe_of(NullModel model, node_t node) noexcept nogil:
    cdef offset_t index, start = model.starts[node], end = model.starts[node + 1]
    cdef double mass = 0
    cdef Entry entry
    for index in range(start, end):
        entry = model.entries[index]
        mass += entry.mass * abs(model.term_shares[entry.term])
    return Probe(mass, 0, &model.entries[start], <int>(end - start))


cdef inline Probe probe_of_community(Totals totals, node_t community) noexcept nogil:
    """Hold a whole community against others. The probe has no `mass` of its own."""
    if totals.is_plain:
        return Probe(0, totals.penalty * totals.sums[community], NULL, 0)
    if not totals.is_sparse:
        return Probe(0, 0, &totals.sums[<offset_t>community * totals.width], 0)
    cdef Sums* sums = totals.sparse_sums + community
    return Probe(0, 0, slots_of(sums), sums.mask + 1)


cdef inline double expected_to(
    Totals totals, Probe probe, node_t community
) noexcept nogil:
    """Return the weight expected from the node to a community that it is not in."""
    if probe.masses == NULL:
        return probe.cost * totals.sums[community]
    return totals.dot(probe, community, False)


cdef inline bint is_hopeless(Totals totals, double link, double best) noexcept nogil:
    """Whether a long `expected_to` can be spared, since it only lowers a score."""
    return totals.has_long_costs and link <= best


cdef inline double expected_within(
    Totals totals, Probe probe, node_t own
) noexcept nogil:
    """Return the weight expected from the node to the rest of its own community."""
    if probe.masses == NULL:
        return probe.cost * (totals.sums[own] - probe.mass)
    return totals.dot(probe, own, True)


cdef inline double expected_change(
    Totals totals, Probe probe, node_t own, node_t target
) noexcept nogil:
    """Return how much more is expected to `target` than within `own`."""
    if probe.masses == NULL:
        return probe.cost * (totals.sums[target] - totals.sums[own] + probe.mass)
    return expected_to(totals, probe, target) - expected_within(totals, probe, own)


cdef inline void prefetch_masses(NullModel model, node_t node) noexcept nogil:
    if model.is_sparse:
        prefetch(&model.starts[node])
    else:
        prefetch(&model.masses[<offset_t>node * model.width])


cdef inline void prefetch_total(Totals totals, node_t community) noexcept nogil:
    if totals.is_sparse:
        prefetch(totals.sparse_sums + community)
    else:
        prefetch(&totals.sums[<offset_t>community * totals.width])


cdef inline void empty_community(Totals totals, node_t community) noexcept nogil:
    cdef int term
    if totals.is_plain:
        totals.sums[community] = 0
    elif totals.is_sparse:
        reset(totals.sparse_sums + community)
    else:
        for term in range(totals.width):
            totals.sums[<offset_t>community * totals.width + term] = 0


cdef inline void add_masses(
    Totals totals, NullModel model, node_t node, node_t community, double sign
) noexcept nogil:
    cdef offset_t index, width = totals.width
    cdef Entry entry
    if totals.is_plain:
        totals.sums[community] += sign * model.masses[node]
    elif totals.is_sparse:
        for index in range(model.starts[node], model.starts[node + 1]):
            entry = model.entries[index]
            entry.mass *= sign
            if not add_entry(totals.sparse_sums + community, entry.term, entry.mass):
                totals.lacks_memory = True
    else:
        for index in range(width):
            totals.sums[community * width + index] += (
                sign * model.masses[node * width + index]
            )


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
    if not totals.is_sparse:
        totals.sums[<offset_t>community * totals.width] *= 1 + DBL_EPSILON


cdef inline double expected_inside(
    double volume, double total, double resolution
) noexcept nogil:
    """Return one community's part of resolution * f2, given its sum of degrees."""
    return resolution * (volume / total) * (volume / total)
