import numpy as np
import pytest

from mocd._mocdpso.archive import GuardedArchive, QueueArchive, RandomArchive
from mocd._prism.archive import CrowdingArchive

from reference import crowding, dominates


def offers(seed):
    rng = np.random.default_rng(seed)
    for batch in range(12):
        losses = rng.dirichlet(np.ones(3), 5) + rng.random((5, 1)) / 5
        yield 5 * batch + np.arange(5, dtype=np.int32)[:, None], losses


def most_crowded(points):
    return np.argmin(crowding(points))


def oldest_but_no_best(points):
    return min(set(range(len(points))) - set(np.argmin(points, axis=0)))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("kind", "leaver"),
    [(CrowdingArchive, most_crowded), (GuardedArchive, oldest_but_no_best)],
)
def test_archives_match_plain_python(kind, leaver, seed):
    archive, members = kind(8, 1, 3), {}
    for names, losses in offers(seed):
        archive.add(names, losses)
        members |= dict(zip(names[:, 0], losses.tolist(), strict=True))
        members = {
            name: point
            for name, point in members.items()
            if not any(dominates(other, point) for other in members.values())
        }
        while len(members) > 8:
            del members[list(members)[leaver(list(members.values()))]]
        assert archive.labels[archive.slots, 0].tolist() == list(members)
        assert archive.losses.tolist() == list(members.values())


def test_the_queue_keeps_equal_values_of_other_partitions():
    archive = QueueArchive(5, 2, 2)
    archive.add(np.array([[0, 1], [0, 0], [0, 1]], dtype=np.int32), np.ones((3, 2)))
    assert archive.labels[archive.slots].tolist() == [[0, 1], [0, 0]]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("is_random", [False, True])
def test_the_papers_archives_admit_one_by_one(is_random, seed):
    ours, theirs = np.random.default_rng(0), np.random.default_rng(0)
    archive = RandomArchive(8, 1, 3, ours) if is_random else QueueArchive(8, 1, 3)
    queue = []
    for names, losses in offers(seed):
        archive.add(names, losses, -names)
        for name, point in zip(names[:, 0], losses.tolist(), strict=True):
            if any(dominates(other, point) for _, other in queue):
                continue
            queue = [member for member in queue if not dominates(point, member[1])]
            if len(queue) == 8:
                del queue[theirs.integers(8) if is_random else 0]
            queue.append((name, point))
        assert archive.labels[archive.slots, 0].tolist() == [name for name, _ in queue]
        assert (archive.positions == -archive.labels)[archive.slots].all()
