# The null model alone knows what weight chance would put between nodes. The engine
# asks it through the functions below, which are inline since they run for each edge.
# Each has a short branch for the plain model, whose nodes have one mass.
# A sparse model keeps each node's masses as `entries`, and a community's as `Sums`.

cimport cython
from libc.string cimport memset

from mocd._core.sparse_sums cimport Entry, Sums, add_entry, reset, slots_of
from mocd._core.intrinsics cimport add_double
from mocd._core.typedefs cimport node_t, offset_t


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
    cdef void merge_dense_nodes(
        self,
        const node_t[::1] starts,
        const node_t[::1] members,
        node_t first,
        node_t end,
        NullModel coarser,
    ) noexcept nogil
    cdef void merge_sparse_nodes(
        self, const node_t[::1] starts, const node_t[::1] members, NullModel coarser
    ) noexcept nogil


cdef enum:
    N_PENDING = 64


# One thread's changes to totals that it shares. They are gathered, or all threads would
# fight over the totals of the largest communities.
cdef struct Pending:
    offset_t places[N_PENDING]
    double steps[N_PENDING]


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
    cdef double penalty, rounder
    cdef double[::1] penalties, sums
    cdef Sums* sparse_sums

    cdef double dot(self, Probe probe, node_t community, bint is_own) noexcept nogil
    cdef double negative_mass(self, node_t community) noexcept nogil


cdef inline double rounded(Totals totals, double mass) noexcept nogil:
    """Drop the bits that a total could not hold, so that any order sums alike."""
    return (mass + totals.rounder) - totals.rounder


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
        return probe.cost * (totals.sums[own] - rounded(totals, probe.mass))
    return totals.dot(probe, own, True)


cdef inline void empty_communities(
    Totals totals, node_t first, node_t end
) noexcept nogil:
    cdef offset_t community, width = totals.width
    if totals.is_sparse:
        for community in range(first, end):
            reset(totals.sparse_sums + community)
    else:
        memset(&totals.sums[first * width], 0, (end - first) * width * sizeof(double))


cdef inline Pending* begin_pending(Pending* buffer, bint is_shared) noexcept nogil:
    """Return what `add_masses` takes: NULL where no other thread changes the totals."""
    cdef int slot
    if not is_shared:
        return NULL
    for slot in range(N_PENDING):
        buffer.places[slot], buffer.steps[slot] = 0, 0
    return buffer


cdef inline void flush_slot(Totals totals, Pending* pending, int slot) noexcept nogil:
    if pending.steps[slot] != 0:
        add_double(&totals.sums[pending.places[slot]], pending.steps[slot])
        pending.steps[slot] = 0


cdef inline void flush_pending(Totals totals, Pending* pending) noexcept nogil:
    cdef int slot
    for slot in range(0 if pending == NULL else N_PENDING):
        flush_slot(totals, pending, slot)


cdef inline void add_to_total(
    Totals totals, offset_t place, double step, Pending* pending
) noexcept nogil:
    cdef int slot = place & (N_PENDING - 1)
    if pending == NULL:
        totals.sums[place] += step
        return
    if pending.places[slot] != place:
        flush_slot(totals, pending, slot)
        pending.places[slot] = place
    pending.steps[slot] += step


cdef inline void add_masses(
    Totals totals,
    NullModel model,
    node_t node,
    node_t community,
    double sign,
    Pending* pending,
) noexcept nogil:
    if totals.is_plain:
        add_to_total(
            totals, community, sign * rounded(totals, model.masses[node]), pending
        )
    else:
        add_terms(totals, model, node, community, sign, pending)


cdef inline void add_terms(
    Totals totals,
    NullModel model,
    node_t node,
    node_t community,
    double sign,
    Pending* pending,
) noexcept nogil:
    """Threads cannot share sparse totals."""
    cdef offset_t index, width = totals.width
    cdef double step
    cdef Sums* sums
    if totals.is_sparse:
        sums = totals.sparse_sums + community
        for index in range(model.starts[node], model.starts[node + 1]):
            step = sign * rounded(totals, model.entries[index].mass)
            if not add_entry(sums, model.entries[index].term, step):
                totals.lacks_memory = True
    else:
        for index in range(width):
            step = sign * rounded(totals, model.masses[node * width + index])
            add_to_total(totals, community * width + index, step, pending)


cdef inline void add_node(
    Totals totals, NullModel model, node_t node, node_t community
) noexcept nogil:
    add_masses(totals, model, node, community, 1, NULL)


cdef inline void remove_node(
    Totals totals, NullModel model, node_t node, node_t community
) noexcept nogil:
    add_masses(totals, model, node, community, -1, NULL)


cdef inline double expected_inside(
    double volume, double total, double resolution
) noexcept nogil:
    """Return one community's part of resolution * f2, given its sum of degrees."""
    return resolution * (volume / total) * (volume / total)
