"""Passes over the labels of one partition, which all threads share.

A community is named after a node if it has that node's number as its label. That node
is its namesake.
"""

from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from mocd._core.intrinsics cimport load_node, lower_node, replace_node
from mocd._core.schedule cimport (
    MOST_PARTS,
    Cut,
    Job,
    Part,
    cut_evenly,
    cut_nodes,
    prefix_sums,
    run_job,
)
from mocd._core.streams cimport scramble
from mocd._core.typedefs cimport offset_t

cdef enum:
    MOST_BUCKETS = 64  # of a sort; each of as many parts counts its nodes in each
    NO_NODE = -1


cdef struct Lookup:
    const node_t* table
    const node_t* keys


cdef void fill(
    Threads threads, node_t* labels, node_t count, node_t value
) noexcept nogil:
    run_job(cut_nodes(threads, count), <Job>fill_part, labels, &value)


cdef int64_t fill_part(node_t* labels, const node_t* value, Part part) noexcept nogil:
    cdef node_t node, label = value[0]
    for node in range(part.begin, part.end):
        labels[node] = label
    return 0


cdef void fill_singletons(Threads threads, node_t* labels, node_t count) noexcept nogil:
    run_job(cut_nodes(threads, count), <Job>fill_singletons_part, labels, NULL)


cdef int64_t fill_singletons_part(node_t* labels, void* _, Part part) noexcept nogil:
    cdef node_t node
    for node in range(part.begin, part.end):
        labels[node] = node
    return 0


cdef void copy(
    Threads threads, const node_t* source, node_t* target, node_t count
) noexcept nogil:
    if source != target:
        run_job(cut_nodes(threads, count), <Job>copy_part, target, <void*>source)


cdef int64_t copy_part(node_t* target, const node_t* source, Part part) noexcept nogil:
    cdef size_t size = (part.end - part.begin) * sizeof(node_t)
    memcpy(target + part.begin, source + part.begin, size)
    return 0


cdef void look_up(
    Threads threads,
    const node_t* table,
    const node_t* keys,
    node_t* found,
    node_t count,
) noexcept nogil:
    """Set `found[i]` to `table[keys[i]]`. It may overwrite the keys."""
    cdef Lookup lookup = Lookup(table, keys)
    run_job(cut_nodes(threads, count), <Job>look_up_part, found, &lookup)


cdef int64_t look_up_part(node_t* found, Lookup* lookup, Part part) noexcept nogil:
    cdef node_t node
    for node in range(part.begin, part.end):
        found[node] = lookup.table[lookup.keys[node]]
    return 0


cdef void name_after_first(
    Threads threads, node_t* labels, node_t count, node_t n_labels, node_t* scratch
) noexcept nogil:
    """Name each community after its first node. `scratch` has an entry a label."""
    fill(threads, scratch, n_labels, INT32_MAX)
    run_job(cut_nodes(threads, count), <Job>find_firsts, scratch, labels)
    look_up(threads, scratch, labels, labels, count)


cdef int64_t find_firsts(
    node_t* firsts, const node_t* labels, Part part
) noexcept nogil:
    cdef node_t node
    if part.is_shared:
        for node in range(part.begin, part.end):
            lower_node(&firsts[labels[node]], node)
    else:
        for node in range(part.end - 1, part.begin - 1, -1):
            firsts[labels[node]] = node
    return 0


cdef struct Numbering:
    node_t* numbers
    int64_t counts[MOST_PARTS]


cdef node_t number_namesakes(
    Threads threads, node_t* labels, node_t count, node_t* scratch
) noexcept nogil:
    """Number communities that are named after a node from 0; return how many."""
    cdef Cut cut = cut_nodes(threads, count)
    cdef Numbering numbering
    numbering.numbers = scratch
    run_job(cut, <Job>count_namesakes, &numbering, labels)
    cdef int64_t n_communities = prefix_sums(numbering.counts, cut.n_parts)
    run_job(cut, <Job>hand_out_numbers, &numbering, labels)
    look_up(threads, scratch, labels, labels, count)
    return <node_t>n_communities


cdef int64_t count_namesakes(
    Numbering* numbering, const node_t* labels, Part part
) noexcept nogil:
    cdef node_t node, count = 0
    for node in range(part.begin, part.end):
        count += labels[node] == node
    numbering.counts[part.index] = count
    return 0


cdef int64_t hand_out_numbers(
    Numbering* numbering, const node_t* labels, Part part
) noexcept nogil:
    cdef node_t node, count = <node_t>numbering.counts[part.index]
    for node in range(part.begin, part.end):
        numbering.numbers[node] = count
        count += labels[node] == node
    return 0


cdef node_t number(
    Threads threads, node_t* labels, node_t count, node_t* scratch
) noexcept nogil:
    """Number communities from 0 in order of their first node; return how many."""
    name_after_first(threads, labels, count, count, scratch)
    return number_namesakes(threads, labels, count, scratch)


cdef void intersect(
    Threads threads, node_t* keys, const node_t* labels, node_t count
) noexcept nogil:
    """Hash the labels into the keys. A rare collision only joins two groups."""
    run_job(cut_nodes(threads, count), <Job>intersect_part, keys, <void*>labels)


cdef int64_t intersect_part(
    node_t* keys, const node_t* labels, Part part
) noexcept nogil:
    cdef node_t node
    for node in range(part.begin, part.end):
        keys[node] = <node_t>(scramble(<uint64_t>keys[node] << 32 | labels[node]) >> 33)
    return 0


cdef struct KeyTable:  # a hash table of the first node that has each key
    const node_t* keys
    node_t* firsts
    offset_t size


cdef void name_keys(
    Threads threads, const node_t* keys, node_t* names, node_t count, node_t* table
) noexcept nogil:
    """Name the nodes of each key from `intersect` after the first of them.

    `table` has two entries for each node.
    """
    cdef KeyTable hashed = KeyTable(keys, table, 2 * <offset_t>count)
    fill(threads, table, count, NO_NODE)
    fill(threads, table + count, count, NO_NODE)
    run_job(cut_evenly(threads, count, count), <Job>enter_keys, &hashed, names)
    run_job(cut_nodes(threads, count), <Job>read_firsts, &hashed, names)


cdef int64_t enter_keys(KeyTable* table, node_t* slots, Part part) noexcept nogil:
    """Note each node's slot, in 32 bits without a sign."""
    cdef node_t node, key, first
    cdef offset_t slot
    for node in range(part.begin, part.end):
        key = table.keys[node]
        slot = key * table.size >> 31
        while True:
            first = load_node(table.firsts + slot)
            if first == NO_NODE:
                if replace_node(table.firsts + slot, NO_NODE, node):
                    break
            elif table.keys[first] == key:
                lower_node(table.firsts + slot, node)
                break
            else:
                slot = slot + 1 if slot + 1 < table.size else 0
        slots[node] = <node_t>slot
    return 0


cdef int64_t read_firsts(KeyTable* table, node_t* slots, Part part) noexcept nogil:
    cdef node_t node
    for node in range(part.begin, part.end):
        slots[node] = table.firsts[<unsigned int>slots[node]]
    return 0


cdef struct Sort:
    const node_t* labels
    node_t n_labels
    int shift  # from a label to its bucket
    node_t* starts
    node_t* members
    node_t* by_bucket
    node_t bucket_starts[MOST_BUCKETS + 1]
    node_t places[MOST_BUCKETS][MOST_BUCKETS]  # by part, then by bucket


cdef void sort_by_label(
    Threads threads,
    const node_t* labels,
    node_t count,
    node_t n_labels,
    node_t* starts,
    node_t* members,
    node_t* scratch,
) noexcept nogil:
    """List community c, in ascending order, as `members[starts[c]:starts[c + 1]]`.

    Threads deal the nodes into buckets of labels, and then each sorts whole buckets.
    One thread needs no `scratch`.
    """
    cdef Cut cut = cut_evenly(threads, count, count // 2)
    cdef Sort sort
    sort.labels, sort.n_labels = labels, n_labels
    sort.starts, sort.members, sort.by_bucket = starts, members, scratch
    starts[n_labels] = count
    if cut.n_threads == 1:
        sort_nodes(&sort, NULL, 0, count, 0, n_labels)
        return
    cut.n_parts, sort.shift = min(cut.n_parts, MOST_BUCKETS), 0
    while (n_labels - 1) >> sort.shift >= MOST_BUCKETS:
        sort.shift += 1
    run_job(cut, <Job>count_buckets, &sort, NULL)
    place_buckets(&sort, cut.n_parts)
    run_job(cut, <Job>deal_nodes, &sort, NULL)
    cut.count = ((n_labels - 1) >> sort.shift) + 1
    run_job(cut, <Job>sort_buckets, &sort, NULL)


cdef int64_t count_buckets(Sort* sort, void* _, Part part) noexcept nogil:
    cdef node_t* counts = sort.places[part.index]
    cdef node_t node, shift = sort.shift
    for node in range(MOST_BUCKETS):
        counts[node] = 0
    for node in range(part.begin, part.end):
        counts[sort.labels[node] >> shift] += 1
    return 0


cdef void place_buckets(Sort* sort, int n_parts) noexcept nogil:
    cdef node_t count, place = 0
    cdef int bucket, part
    for bucket in range(MOST_BUCKETS):
        sort.bucket_starts[bucket] = place
        for part in range(n_parts):
            count, sort.places[part][bucket] = sort.places[part][bucket], place
            place += count
    sort.bucket_starts[MOST_BUCKETS] = place


cdef int64_t deal_nodes(Sort* sort, void* _, Part part) noexcept nogil:
    cdef node_t* places = sort.places[part.index]
    cdef node_t node, bucket, shift = sort.shift
    for node in range(part.begin, part.end):
        bucket = sort.labels[node] >> shift
        sort.by_bucket[places[bucket]] = node
        places[bucket] += 1
    return 0


cdef int64_t sort_buckets(Sort* sort, void* _, Part part) noexcept nogil:
    sort_nodes(
        sort,
        sort.by_bucket,
        sort.bucket_starts[part.begin],
        sort.bucket_starts[part.end],
        <node_t>min(<offset_t>part.begin << sort.shift, sort.n_labels),
        <node_t>min(<offset_t>part.end << sort.shift, sort.n_labels),
    )
    return 0


cdef inline void sort_nodes(
    Sort* sort, const node_t* nodes, node_t begin, node_t end, node_t low, node_t high
) noexcept nogil:
    """Sort `nodes[begin:end]`, or that range itself, with labels from low to high."""
    cdef node_t* starts = sort.starts
    cdef node_t node, label, place
    for label in range(low, high):
        starts[label] = 0
    for place in range(begin, end):
        starts[sort.labels[place if nodes == NULL else nodes[place]]] += 1
    place = begin
    for label in range(low, high):
        place += starts[label]
        starts[label] = place
    for place in range(end - 1, begin - 1, -1):
        node = place if nodes == NULL else nodes[place]
        label = sort.labels[node]
        starts[label] -= 1
        sort.members[starts[label]] = node
