"""The client that a fit uses, and the tasks that it gives it."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

from mocd._dask.memory import Room, check_limits, if_stuck, make_room, measured
from mocd._utils import TooLargeError, memory_held, memory_limit

LOOPBACK = "127.0.0.1"
WORKER_SHARE = 0.8  # of this machine's free memory, for a worker inside this process
PATIENCE = 5  # seconds of waiting between two looks at the workers


def check_installed() -> None:
    try:
        import dask.dataframe  # noqa: F401
        import distributed  # noqa: F401
    except ImportError as error:
        raise ImportError(f"DaskHPMOCD needs mocd's 'dask' extra: {error}") from None


class Cluster:
    """Every result is a task's, so Dask can make it again when a worker is lost."""

    def __init__(self, client: Any, advance: Callable[[], object]) -> None:
        self._client, self._advance = client, advance
        self._held: WeakValueDictionary[int, Any] = WeakValueDictionary()
        workers: dict[str, Any] = {}
        while not workers:
            if not self.addresses():
                self.submit(int).result()  # only a task makes an adaptive cluster grow
            # A lambda is sent whole, so the worker does not import this package.
            check_limits(
                self._on_workers(
                    lambda dask_worker: dask_worker.memory_manager.memory_limit
                )
            )
            workers = self._on_workers(measured)
        self.room = Room(workers)
        self.room.check_start()

    def _on_workers(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Return each worker's answer. One that is lost meanwhile gives none."""
        answers = self._client.run(function, *arguments, on_error="return")
        for answer in answers.values():
            if isinstance(answer, Exception) and not isinstance(answer, OSError):
                raise answer
        return {
            address: answer
            for address, answer in answers.items()
            if answer is not None and not isinstance(answer, OSError)
        }

    def addresses(self) -> list[str]:
        return list(self._client.nthreads())

    def _hold(self, futures: list[Any]) -> list[Any]:
        self._held.update({id(future): future for future in futures})
        return futures

    def start(self, delayed: Sequence[Any], near: str | None = None) -> list[Any]:
        """Start tasks, on the worker at this address for as long as it is there."""
        place = {"workers": [near], "allow_other_workers": True} if near else {}
        futures = self._client.compute(list(delayed), optimize_graph=False, **place)
        return self._hold(futures)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._hold([self._client.submit(function, *arguments, pure=False)])[0]

    def send(self, array: Any) -> Any:
        """Put an array on the cluster. Scattered, it could die with its worker."""
        from dask import delayed

        if self.room.is_crowded:
            self._on_workers(make_room, self.room.shared)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            task = delayed(array, f"array-{uuid4().hex}", traverse=False)
            return self.start([task])[0]

    def start_each(
        self, function: Callable[..., Any], items: Sequence[Any], *shared: Any
    ) -> list[Any]:
        """Start a task where each item lies, or Dask would move items to the rest."""
        from dask import delayed

        holders = self._client.who_has(list(items))
        homes = [min(holders.get(item.key, ()), default=None) for item in items]
        futures: dict[int, Any] = {}
        for home in set(homes):
            places = [place for place, each in enumerate(homes) if each == home]
            tasks = [delayed(function)(items[place], *shared) for place in places]
            futures.update(zip(places, self.start(tasks, home), strict=True))
        return [futures[place] for place in range(len(items))]

    def each(
        self, function: Callable[..., Any], items: Sequence[Any], *shared: Any
    ) -> list[Any]:
        """Return the function's result for each item, in their order."""
        return self.gather(self.start_each(function, items, *shared))

    def gather(self, futures: list[Any]) -> list[Any]:
        from distributed import KilledWorker

        self.wait(futures)
        try:
            results = self._client.gather(futures)
        except KilledWorker as error:
            raise TooLargeError(
                "Several workers died of the same task, probably for lack of memory. "
                "Give them more memory or fewer threads, or read smaller parts."
            ) from error
        self._advance()
        return list(results)

    def wait(self, futures: list[Any]) -> None:
        """Wait for results or errors, but not for a worker that has paused for good."""
        from distributed import TimeoutError, wait

        stuck: dict[str, Any] = {}
        while True:
            try:
                wait(futures, timeout=PATIENCE)
                return
            except TimeoutError:
                self._place_orphans()
                before, stuck = stuck, self._on_workers(if_stuck)
            Room({each: stuck[each] for each in stuck if each in before}).check(
                "what it cannot spill to disk", self.room.shared
            )

    def _place_orphans(self) -> None:
        """Dask forgets a task whose preferred worker was lost while no other ran."""
        self._client.run_on_scheduler(
            lambda dask_scheduler: dask_scheduler.transitions(
                {
                    task.key: "processing"
                    for task in dask_scheduler.unrunnable
                    if task.loose_restrictions
                },
                "mocd-place-orphans",
            )
        )

    def release(self) -> None:
        """A traceback would keep the futures alive, and so their memory."""
        for future in list(self._held.values()):
            future.release()


@contextmanager
def cluster_for(
    client: Any, n_threads: int, advance: Callable[[], object]
) -> Iterator[Cluster]:
    """Use this client, the one at this address, the current one, or a local cluster."""
    from distributed import Client, get_client

    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(Client(client, set_as_default=False))
        elif client is None:
            try:
                client = get_client()
            except ValueError:
                local = stack.enter_context(_local_cluster(n_threads))
                client = stack.enter_context(Client(local, set_as_default=False))
        stack.enter_context(client.as_current())
        cluster = Cluster(client, advance)
        stack.callback(cluster.release)
        yield cluster


def _local_cluster(n_threads: int) -> Any:
    """Kernels release the GIL, and threads need no guard in the caller's script."""
    from dask import config
    from distributed import LocalCluster

    address, held = f"{LOOPBACK}:0", memory_held()
    limit = held + WORKER_SHARE * max(memory_limit() - held, 0)
    # The worker counts the caller's memory as its own, and no pause would free that.
    with config.set({"distributed.worker.memory.pause": False}):
        return LocalCluster(
            n_workers=1,
            threads_per_worker=n_threads,
            processes=False,
            host=LOOPBACK,
            protocol="tcp://",
            dashboard_address=address,
            worker_dashboard_address=address,  # or an older Dask listens everywhere
            silence_logs=logging.ERROR,  # the caller's memory is warned of as a leak
            scheduler_kwargs={"dashboard": False},
            memory_limit=int(limit),
        )
