"""Local moving: nodes change community, one at a time, while modularity rises."""

cimport cython

from mocd._core.accumulator cimport Accumulator
from mocd._core.multilevel.batches cimport BATCH, sweep_in_batches
from mocd._core.multilevel.single_move cimport visit
from mocd._core.multilevel.team cimport Team
from mocd._core.multilevel.workspace cimport (
    fill_queue,
    prefetch_rows,
    prepare,
    shuffle_blocks,
)
from mocd._core.streams cimport make_stream
from mocd._core.typedefs cimport node_t, offset_t


@cython.final
cdef class Mover:
    """Sweeps over the active nodes of any level, until a sweep gains too little."""

    def __init__(
        self, n_nodes, null_model, Team team, Accumulator tally, Deadline deadline
    ):
        self.work = Workspace(n_nodes, null_model, tally)
        self.batches = Batches(team)
        self.deadline = deadline

    cdef double move_nodes(
        self, Level level, Pass settings, Stream* stream
    ) noexcept nogil:
        """Improve `level.community`; return the gain in modularity."""
        cdef double gain, total = 0
        cdef node_t length
        cdef offset_t n_entries = level.offsets[level.n_nodes]
        cdef bint is_batched = n_entries >= level.thresholds.batched_from
        if level.volume == 0:
            return 0
        prepare(self.work, level, settings)
        shuffle_blocks(self.work, level, stream)
        for _ in range(settings.max_sweeps):
            length = fill_queue(self.work, level)
            if length == 0 or self.deadline.expired():
                break
            if is_batched and length >= BATCH // 2:
                gain = sweep_in_batches(self.batches, self.work, level, length, stream)
            else:
                gain = sweep(self.work, level, length, stream)
            gain *= 2 / level.volume
            total += gain
            if gain < settings.tolerance:
                break
        return total

    def move_each(self, Level level, nodes, double resolution):
        """Give each node in turn its best move; yield that gain in modularity."""
        cdef Stream stream = make_stream(0, 0, 0)
        prepare(self.work, level, Pass(resolution, 0, 1, False, False, 0, NULL))
        for node in nodes:
            yield visit(self.work, level, node, &stream) * 2 / level.volume


cdef double sweep(
    Workspace self, Level level, node_t length, Stream* stream
) noexcept nogil:
    cdef node_t place
    cdef double gain = 0
    for place in range(length):
        prefetch_rows(self, level, place, length)
        gain += visit(self, level, self.queue[place], stream)
    return gain
