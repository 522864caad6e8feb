"""Drafts for many resolutions from one descent through the levels.

Each level's nodes move at a lower resolution than those of the level before, so its
communities are a draft for that resolution. All drafts share the contractions, which
are most of a run's cost.
"""

from mocd._core.multilevel.engine cimport (
    copy_labels,
    cycle_at,
    make_groups,
    pass_at,
    project,
)
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.moves cimport Pass
from mocd._core.relabelling cimport copy, fill_singletons, look_up

# A level that would keep more of its nodes serves the next resolution too.
cdef double WORTH_CONTRACTING = 0.8
# After a level has gained this much modularity, the next has more to gain.
cdef double UNSETTLED = 0.05
# A level need not move again, if the coarser ones have gained less since it did.
cdef double UNSETTLING = 0.003


cdef struct Coarsest:  # of the levels so far, with the one before it
    void* level
    void* finer
    void* settled  # the last to have gained much


cdef int anneal(
    Engine engine,
    node_t[:, ::1] rungs,
    const double[::1] resolutions,
    const Py_ssize_t[:] rows,
    uint8_t[::1] is_new,
    uint8_t[::1] is_rough,
    Stream stream,
) except -1 nogil:
    """Fill and mark those of these rows at which anything moved; `resolutions` fall.

    A row is rough if its single nodes have yet to move.
    """
    cdef Coarsest coarsest = Coarsest(<void*>engine.finest, NULL, NULL)
    cdef Py_ssize_t place, row
    cdef Pass settings
    cdef double gain
    fill_singletons(engine.threads, &engine.finest.community[0], engine.finest.n_nodes)
    for place in range(rows.shape[0]):
        row = rows[place]
        settings = pass_at(engine, 1, cycle_at(resolutions[row]))
        gain = engine.mover.move_nodes(<Level>coarsest.level, settings, &stream)
        is_new[row] = gain > 0 or place == 0
        if not is_new[row]:
            continue
        coarsest.settled = coarsest.level
        while contract(engine, &coarsest) and gain > UNSETTLED:
            gain = engine.mover.move_nodes(<Level>coarsest.level, settings, &stream)
            if gain > UNSETTLING:
                coarsest.settled = coarsest.level
        hand_down(engine, engine.finest, coarsest, settings, &stream)
        copy_labels(engine, engine.finest.community, rungs[row])
        is_rough[row] = <Level>coarsest.settled is not engine.finest
    return 0


cdef int contract(Engine engine, Coarsest* coarsest) except -1 nogil:
    """Make a node of each community, if that is worth it; return whether it was."""
    cdef node_t n_groups = make_groups(
        engine, <Level>coarsest.level, (<Level>coarsest.level).community
    )
    if n_groups > WORTH_CONTRACTING * (<Level>coarsest.level).n_nodes:
        return False
    if (<Level>coarsest.level).is_dense:
        # To keep it would cost as much as the level before.
        replace_coarser(engine, <Level>coarsest.finer, n_groups)
    else:
        engine.contractor.contract(<Level>coarsest.level, n_groups)
        coarsest.finer = coarsest.level
    coarsest.level = <void*>(<Level>coarsest.finer).coarser
    return True


cdef void hand_down(
    Engine engine, Level level, Coarsest coarsest, Pass settings, Stream* stream
) noexcept nogil:
    """Project the coarsest communities, and let each contracted level's nodes move."""
    if level is <Level>coarsest.level:
        return
    hand_down(engine, level.coarser, coarsest, settings, stream)
    project(engine, level)
    if level is not engine.finest and level is not <Level>coarsest.settled:
        engine.mover.move_nodes(level, settings, stream)


cdef int replace_coarser(Engine engine, Level level, node_t n_groups) except -1 nogil:
    """Put the graph of the next level's groups in that level's place."""
    cdef node_t* groups = &level.group[0]
    look_up(engine.threads, &level.coarser.group[0], groups, groups, level.n_nodes)
    copy(engine.threads, groups, &level.community[0], level.n_nodes)
    return engine.contractor.contract(level, n_groups)
