# Random streams (SplitMix64). Each task makes its own, so no result depends on
# which thread ran it.

from libc.stdint cimport int64_t, uint64_t

from mocd._core.typedefs cimport node_t


cdef struct Stream:
    uint64_t state


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline Stream make_stream(
    uint64_t seed, uint64_t generation, uint64_t index
) noexcept nogil:
    cdef Stream stream
    stream.state = scramble(scramble(scramble(seed + 1) + generation) + index)
    return stream


cdef inline uint64_t random_bits(Stream* stream) noexcept nogil:
    stream.state += 0x9E3779B97F4A7C15ULL
    return scramble(stream.state)


cdef inline node_t random_below(Stream* stream, uint64_t limit) noexcept nogil:
    return <node_t>(((random_bits(stream) >> 32) * limit) >> 32)


cdef inline double random_unit(Stream* stream) noexcept nogil:
    return <int64_t>(random_bits(stream) >> 11) * (1.0 / 9007199254740992.0)


cdef inline double random_between(
    Stream* stream, double low, double high
) noexcept nogil:
    return low + (high - low) * random_unit(stream)


cdef inline node_t sample_nodes(
    Stream* stream, node_t n_nodes, double rate, node_t[::1] chosen
) noexcept nogil:
    """List each node with probability `rate`, without a branch; return how many."""
    cdef uint64_t bits = 0, threshold = <uint64_t>(rate * 4294967296.0)
    cdef node_t node, count = 0
    for node in range(n_nodes):
        bits = bits >> 32 if node & 1 else random_bits(stream)
        chosen[count] = node
        count += (bits & 0xFFFFFFFFULL) < threshold
    return count


cdef inline void shuffle(
    node_t[::1] items, node_t count, Stream* stream
) noexcept nogil:
    cdef node_t place, other
    for place in range(1, count):
        other = random_below(stream, place + 1)
        items[place], items[other] = items[other], items[place]
