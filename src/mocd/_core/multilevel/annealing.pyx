"""Drafts for many resolutions from one descent through the levels.

Each level's nodes move at a lower resolution than those of the level before, so its
communities are a draft for that resolution. All drafts share the contractions, which
are most of a run's cost.
"""

from mocd._core.multilevel.engine cimport cycle_at, pass_at
from mocd._core.multilevel.level cimport Level
from mocd._core.multilevel.workspace cimport Pass
from mocd._core.partition cimport compact, copy_labels, make_singletons

# A level that would keep more of its nodes serves the next resolution too.
cdef double WORTH_CONTRACTING = 0.8


cdef int anneal(
    Engine engine,
    node_t[:, ::1] rungs,
    const double[::1] resolutions,
    const Py_ssize_t[:] rows,
    uint8_t[::1] is_new,
    Stream stream,
) except -1 nogil:
    """Fill these rows, whose `resolutions` fall; mark those unlike the one before."""
    cdef void* top = <void*>engine.finest
    cdef Py_ssize_t place, row
    cdef Pass settings
    make_singletons(engine.finest.community, engine.finest.n_nodes)
    for place in range(rows.shape[0]):
        row = rows[place]
        settings = pass_at(engine, 1, cycle_at(resolutions[row]))
        is_new[row] = engine.mover.move_nodes(<Level>top, settings, &stream) > 0
        is_new[row] |= place == 0
        if not is_new[row]:
            copy_labels(rungs[rows[place - 1]], rungs[row], engine.finest.n_nodes)
            continue
        project(engine, engine.finest, <Level>top, settings, &stream)
        copy_labels(engine.finest.community, rungs[row], engine.finest.n_nodes)
        if not engine.deadline.expired() and contract(engine, <Level>top):
            top = <void*>(<Level>top).coarser
    return 0


cdef void project(
    Engine engine, Level level, Level top, Pass settings, Stream* stream
) noexcept nogil:
    """Hand the top's communities down, and let each contracted level's nodes move."""
    cdef node_t node
    if level is top:
        return
    project(engine, level.coarser, top, settings, stream)
    for node in range(level.n_nodes):
        level.community[node] = level.coarser.community[level.group[node]]
    if level is not engine.finest:
        engine.mover.move_nodes(level, settings, stream)


cdef int contract(Engine engine, Level level) except -1 nogil:
    """Make a node of each community, if that is worth it; return whether it was."""
    copy_labels(level.community, level.group, level.n_nodes)
    cdef node_t n_groups = compact(level.group, level.n_nodes, engine.scratch)
    if n_groups > WORTH_CONTRACTING * level.n_nodes:
        return False
    engine.contractor.contract(level, n_groups)
    return True
