# Finding one node's best move. All is inline, and changes nothing that threads share.
#
# Gains are in edge weight: a node gains its weight to the new community, less that to
# its own, less what the null model expects of that change at the resolution. Dividing
# by half the volume gives the gain in modularity.

from libc.math cimport INFINITY

from mocd._core.accumulator cimport (
    Accumulator,
    add_link,
    clear,
    gather,
    label_in,
    make_room,
    slot_of,
    take,
)
from mocd._core.csr cimport n_neighbors, weight_at
from mocd._core.intrinsics cimport prefetch
from mocd._core.limits cimport may_join, may_leave
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.moves cimport Mover
from mocd._core.multilevel.sweeps cimport ALONE, STAY
from mocd._core.null_model cimport (
    Probe,
    expected_to,
    expected_within,
    is_hopeless,
    probe_of,
)
from mocd._core.streams cimport Stream, random_below, scramble, shuffle
from mocd._core.typedefs cimport node_t, offset_t


cdef enum:
    N_TRIES = 2  # random neighbours, before all are looked at
    FEW_LINKS = 3  # so few cost no more than one try


ctypedef fused weight_t:
    float
    double


cdef struct Move:
    node_t target
    double gain


cdef inline double least_gain_of(Mover self, Probe probe) noexcept nogil:
    """A tiny gain never counts: it is rounding, and could make moves cycle."""
    return max(self.settings.least_gain, 1e-12) * probe.mass


cdef inline bint surely_stays(Level level, node_t node, double cost) noexcept nogil:
    """Whether staying beats even one empty community that had all the other links.

    This settles most nodes of a good partition, at a fraction of a tally's price.
    """
    cdef node_t own = level.community[node], n_inside = 0
    cdef offset_t edge, start = level.offsets[node], end = level.ends[node]
    cdef double margin = 0
    cdef double[2] signs  # a table, since a branch here is unpredictable
    signs[0], signs[1] = -1, 1
    if level.weighted:
        for edge in range(start, end):
            margin += weight_at(level, edge) * signs[
                level.community[level.neighbors[edge]] == own
            ]
        return margin >= cost
    for edge in range(start, end):
        n_inside += level.community[level.neighbors[edge]] == own
    return 2.0 * n_inside - (end - start) >= cost


cdef inline Move try_neighbors(
    Mover self, Level level, node_t node, Probe probe, double own_cost, Stream* stream
) noexcept nogil:
    """Return the first of a few random neighbours' communities that gains.

    Only the links to that one and to the node's own are added up.
    """
    cdef node_t label, candidate, own = level.community[node]
    cdef offset_t edge, start = level.offsets[node], end = level.ends[node]
    cdef double gain
    cdef int sign
    for _ in range(N_TRIES):
        edge = start + random_below(stream, <node_t>(end - start))
        candidate = level.community[level.neighbors[edge]]
        if candidate == own or not may_join(level, self.loads, node, candidate):
            continue
        gain = own_cost - expected_to(self.totals, probe, candidate)
        for edge in range(start, end):
            label = level.community[level.neighbors[edge]]
            sign = <int>(label == candidate) - <int>(label == own)
            gain += sign * weight_at(level, edge)
        if gain > least_gain_of(self, probe):
            return Move(candidate, gain)
    return Move(STAY, 0)


cdef inline Move best_plain_move(
    Mover self, Level level, Accumulator tally, node_t node, weight_t* weights
) noexcept nogil:
    """Do `best_move` for the plain model; `weights` are NULL if all 1.

    Each loop ends in a mispredicted branch, so there are only two. The second scores a
    community at each of its edges: the sum so far can only rise.
    """
    cdef offset_t start = level.offsets[node]
    cdef node_t index, label, own = level.community[node], n_inside = 0, target = STAY
    cdef node_t count = n_neighbors(level, node)
    cdef const node_t* community = &level.community[0]
    cdef const node_t* neighbors = &level.neighbors[0] + start
    cdef const double* totals = &self.totals.sums[0]
    cdef node_t* slots = &tally.touched[0]
    cdef double* links = &tally.running[0]
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef bint is_dense = level.n_nodes <= tally.dense_up_to
    cdef double score, inside = 0, total = 0
    cdef double[2] is_inside, starts  # tables, since branches are unpredictable
    is_inside[0], is_inside[1], starts[0], starts[1] = 1, 0, -INFINITY, 0
    for index in range(count):
        label = community[neighbors[index]]
        slots[index], links[label & -is_dense] = label, 0
        prefetch(totals + label)
        if weights == NULL:
            n_inside += label == own
        else:
            inside += weights[start + index] * is_inside[label != own]
            total += weights[start + index]
    if weights == NULL:
        inside, total = n_inside, count
    cdef double staying = inside - expected_within(self.totals, probe, own)
    if staying >= total - inside:
        return Move(STAY, 0)  # as in `surely_stays`
    cdef bint is_hashed = not is_dense and make_room(tally, level.n_nodes, count)
    for index in range(count if level.is_limited or not is_dense else 0):
        label = slots[index]
        slots[index] = slot_of(tally, label) if is_hashed else label
        links[slots[index]] = starts[may_join(level, self.loads, node, label)]
    cdef double best = staying + least_gain_of(self, probe)
    if best < 0:
        target, best = ALONE, 0
    for index in range(count):
        label = tally.keys[slots[index]] if is_hashed else slots[index]
        score = links[slots[index]] + (1 if weights == NULL else weights[start + index])
        links[slots[index]] = score
        score -= probe.cost * totals[label]
        target = label if score > best else target
        best = max(best, score)
    return Move(target, 0 if target == STAY else best - staying)


cdef inline Move best_move(
    Mover self, Level level, Accumulator tally, node_t node
) noexcept nogil:
    cdef node_t index, count, candidate, own = level.community[node]
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double score, own_cost = expected_within(self.totals, probe, own)
    cdef bint is_random = self.settings.random_neighbor
    cdef Stream stream = Stream(scramble(~self.seed + node))
    cdef Move move = Move(STAY, 0)
    cdef bint has_shortcuts = not (
        level.null_model.arrivals_can_repel | level.null_model.strangers_can_attract
    )
    if own_cost > 0 and has_shortcuts and surely_stays(level, node, own_cost):
        return move
    if self.settings.holds_count and not may_leave(level, self.loads, node, own):
        return move
    if is_random and has_shortcuts and n_neighbors(level, node) > FEW_LINKS:
        move = try_neighbors(self, level, node, probe, own_cost, &stream)
        if move.target != STAY:
            return move

    make_room(tally, level.n_nodes, n_neighbors(level, node) + self.n_attractors + 1)
    count = gather(tally, 0, level, level.community, node)
    for index in range(self.n_attractors):
        count = add_link(tally, count, slot_of(tally, self.attractors[index]), 0)
    cdef double staying = take(tally, slot_of(tally, own)) - own_cost
    cdef double best = staying + least_gain_of(self, probe)
    if best < 0 and not self.settings.holds_count:
        move.target, best = ALONE, 0
    if is_random:
        shuffle(tally.touched, count, &stream)
    for index in range(count):
        candidate = label_in(tally, tally.touched[index])
        score = take(tally, tally.touched[index])
        if is_hopeless(self.totals, score, best):
            continue
        score -= expected_to(self.totals, probe, candidate)
        if candidate == own or not may_join(level, self.loads, node, candidate):
            continue
        move.target = candidate if score > best else move.target
        best = max(best, score)
        if is_random and move.target >= 0:
            clear(tally, count)
            break
    return Move(move.target, 0 if move.target == STAY else best - staying)


cdef inline Move propose(
    Mover self, Level level, Accumulator tally, node_t node
) noexcept nogil:
    if not self.is_plain:
        return best_move(self, level, tally, node)
    if level.is_narrow:
        return best_plain_move(self, level, tally, node, &level.narrow_weights[0])
    if level.weighted:
        return best_plain_move(self, level, tally, node, &level.weights[0])
    return best_plain_move(self, level, tally, node, <double*>NULL)
