# One node's move: finding it, and making it. All is inline, in each kind of sweep.
#
# Gains are in edge weight: a node gains its weight to the new community, less that to
# its own, less what the null model expects of that change at the resolution. Dividing
# by half the volume gives the gain in modularity.

from libc.stdint cimport uint8_t

from mocd._core.accumulator cimport Accumulator, add_link, clear, gather, take
from mocd._core.csr cimport n_neighbors, weight_at
from mocd._core.limits cimport may_join, may_leave, move_load
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.workspace cimport QUEUED, STALE, Workspace
from mocd._core.null_model cimport (
    Probe,
    add_node,
    empty_community,
    expected_change,
    expected_to,
    expected_within,
    is_hopeless,
    probe_of,
    remove_node,
)
from mocd._core.streams cimport Stream, random_below, shuffle
from mocd._core.typedefs cimport node_t, offset_t


cdef enum:
    STAY = -1
    ALONE = -2  # a target: a new community
    N_TRIES = 2  # random neighbours, before all are looked at
    FEW_LINKS = 3  # so few cost no more than one try


ctypedef fused weight_t:
    float
    double


cdef struct Move:
    node_t target
    double link_gain


cdef inline double noise_of(Probe probe) noexcept nogil:
    """A gain below this is rounding, and could make moves cycle."""
    return 1e-12 * probe.mass


cdef inline bint surely_stays(Level level, node_t node, double cost) noexcept nogil:
    """Whether staying beats even one empty community that had all the other links.

    This settles most nodes of a good partition, at a fraction of a tally's price.
    """
    cdef node_t own = level.community[node], n_inside = 0
    cdef offset_t edge, start = level.offsets[node], end = level.offsets[node + 1]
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
    Workspace self,
    Level level,
    node_t node,
    Probe probe,
    double own_cost,
    Stream* stream,
) noexcept nogil:
    """Return the first of a few random neighbours' communities that gains.

    Only the links to that one and to the node's own are added up, and between two
    lone nodes there is nothing to add.
    """
    cdef node_t label, candidate, own = level.community[node]
    cdef offset_t edge, start = level.offsets[node], end = level.offsets[node + 1]
    cdef double link_gain, cost
    cdef int sign
    for _ in range(N_TRIES):
        edge = start + random_below(stream, <node_t>(end - start))
        candidate = level.community[level.neighbors[edge]]
        if candidate == own:
            continue
        if not may_join(level, self.loads, node, candidate):
            continue
        link_gain = weight_at(level, edge)
        if self.sizes[own] > 1 or self.sizes[candidate] > 1:
            link_gain = 0
            for edge in range(start, end):
                label = level.community[level.neighbors[edge]]
                sign = <int>(label == candidate) - <int>(label == own)
                link_gain += sign * weight_at(level, edge)
        cost = expected_to(self.totals, probe, candidate) - own_cost
        if link_gain - cost > noise_of(probe):
            return Move(candidate, link_gain)
    return Move(STAY, 0)


cdef inline Move best_plain_move(
    Workspace self, Level level, Accumulator tally, node_t node, weight_t* weights
) noexcept nogil:
    """Do `best_move` for the plain model without limits; `weights` are NULL if all 1.

    It goes through the edges' labels, repeats and all. To list the distinct ones would
    make each edge wait for the one before, which takes up to twice as long.
    """
    cdef offset_t start = level.offsets[node]
    cdef node_t index, label, own = level.community[node], n_inside = 0
    cdef node_t count = n_neighbors(level, node), target = STAY
    cdef const node_t* community = &level.community[0]
    cdef node_t* labels = &tally.touched[0]
    cdef double* links = &tally.links[0]
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double score, margin = 0, own_cost = expected_within(self.totals, probe, own)
    cdef double[2] signs
    signs[0], signs[1] = -1, 1
    for index in range(count):
        labels[index] = label = community[level.neighbors[start + index]]
        if weights == NULL:
            n_inside += label == own
        else:
            margin += weights[start + index] * signs[label == own]
    if (2.0 * n_inside - count if weights == NULL else margin) >= own_cost:
        return Move(STAY, 0)  # as in `surely_stays`
    for index in range(count):
        links[labels[index]] += 1 if weights == NULL else weights[start + index]
    cdef double own_link = take(tally, own)
    cdef double best = own_link - own_cost + noise_of(probe)
    if best < 0:
        target, best = ALONE, 0
    cdef const double* sums = &self.totals.sums[0]
    for index in range(count):
        label = labels[index]
        score = links[label] - probe.cost * sums[label]
        links[label] = -0.0
        target = label if score > best else target
        best = max(best, score)
    score = best + probe.cost * sums[target] if target >= 0 else 0
    return Move(target, score - own_link)


cdef inline Move best_move(
    Workspace self, Level level, Accumulator tally, node_t node, Stream* stream
) noexcept nogil:
    cdef node_t index, count, candidate, own = level.community[node]
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double own_cost = expected_within(self.totals, probe, own)
    cdef double score, best, own_link
    cdef Move move
    move.target, move.link_gain = STAY, 0
    cdef bint has_shortcuts = not (
        level.null_model.arrivals_can_repel | level.null_model.strangers_can_attract
    )
    if own_cost > 0 and has_shortcuts and surely_stays(level, node, own_cost):
        return move
    if self.holds_count and not may_leave(level, self.loads, node, own):
        return move
    if self.random_neighbor and has_shortcuts and n_neighbors(level, node) > FEW_LINKS:
        move = try_neighbors(self, level, node, probe, own_cost, stream)
        if move.target != STAY:
            return move

    count = gather(tally, 0, level, level.community, node)
    for index in range(self.n_attractors):
        count = add_link(tally, count, self.attractors[index], 0)
    own_link = take(tally, own)
    best = own_link - own_cost + noise_of(probe)
    if best < 0 and not self.holds_count:
        move.target, best = ALONE, 0
    if self.random_neighbor:
        shuffle(tally.touched, count, stream)
    for index in range(count):
        candidate = tally.touched[index]
        score = take(tally, candidate)
        if is_hopeless(self.totals, score, best):
            continue
        score -= expected_to(self.totals, probe, candidate)
        if candidate == own or not may_join(level, self.loads, node, candidate):
            continue
        move.target = candidate if score > best else move.target
        best = max(best, score)
        if self.random_neighbor and move.target >= 0:
            clear(tally, count)
            break
    if move.target >= 0:
        move.link_gain = best + expected_to(self.totals, probe, move.target)
    move.link_gain -= own_link
    return move


cdef inline Move propose(
    Workspace self, Level level, Accumulator tally, node_t node, Stream* stream
) noexcept nogil:
    """Find the community that the node should join, changing nothing shared."""
    if not self.is_plain:
        return best_move(self, level, tally, node, stream)
    if level.is_narrow:
        return best_plain_move(self, level, tally, node, &level.narrow_weights[0])
    if level.weighted:
        return best_plain_move(self, level, tally, node, &level.weights[0])
    return best_plain_move(self, level, tally, node, <double*>NULL)


cdef inline double commit(
    Workspace self, Level level, node_t node, Move move
) noexcept nogil:
    """Make the move if it gains enough at the present totals; return the gain."""
    cdef node_t target = move.target, own = level.community[node]
    if target == ALONE:
        if self.sizes[own] == 1:
            return 0
        target = self.vacant[self.n_vacant - 1]
    elif self.sizes[target] == 0:
        return 0
    cdef Probe probe = probe_of(self.totals, level.null_model, node)
    cdef double gain = move.link_gain - expected_change(self.totals, probe, own, target)
    if gain <= self.least_gain * probe.mass:
        return 0
    if not may_join(level, self.loads, node, target):
        return 0
    if self.holds_count and not may_leave(level, self.loads, node, own):
        return 0
    move_load(level, self.loads, node, own, target)
    self.n_vacant -= move.target == ALONE
    level.community[node] = target
    add_node(self.totals, level.null_model, node, target)
    self.sizes[target] += 1
    remove_node(self.totals, level.null_model, node, own)
    self.sizes[own] -= 1
    if self.sizes[own] == 0:
        empty_community(self.totals, own)
        self.vacant[self.n_vacant] = own
        self.n_vacant += 1
    return gain


cdef inline node_t content_in(Level level, node_t target) noexcept nogil:
    """Return the community whose nodes need no new look when a node arrives there."""
    return -1 if level.null_model.arrivals_can_repel else target


cdef inline void requeue_neighbors(
    Level level, uint8_t[::1] state, node_t node
) noexcept nogil:
    cdef node_t neighbor, own = content_in(level, level.community[node])
    cdef offset_t edge
    for edge in range(level.offsets[node], level.offsets[node + 1]):
        neighbor = level.neighbors[edge]
        state[neighbor] |= STALE | QUEUED * (level.community[neighbor] != own)


cdef inline double visit(
    Workspace self, Level level, node_t node, Stream* stream
) noexcept nogil:
    cdef Move move = propose(self, level, self.tally, node, stream)
    self.state[node] = 0
    cdef double gain = 0 if move.target == STAY else commit(self, level, node, move)
    if gain > 0:
        requeue_neighbors(level, self.state, node)
    return gain
