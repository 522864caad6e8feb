"""The client that a fit uses, and the tasks that it gives it."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

from mocd._utils import memory_limit

LOOPBACK = "127.0.0.1"
WORKER_SHARE = 0.8  # of this machine's memory, for a worker inside this process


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

    def _hold(self, futures: list[Any]) -> list[Any]:
        self._held.update({id(future): future for future in futures})
        return futures

    def start(self, delayed: Sequence[Any]) -> list[Any]:
        return self._hold(self._client.compute(list(delayed), optimize_graph=False))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._hold([self._client.submit(function, *arguments, pure=False)])[0]

    def send(self, array: Any) -> Any:
        """Put an array on the cluster. Scattered, it could die with its worker."""
        from dask import delayed

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            task = delayed(array, f"array-{uuid4().hex}", traverse=False)
            return self.start([task])[0]

    def each(
        self, function: Callable[..., Any], items: Sequence[Any], *shared: Any
    ) -> list[Any]:
        """Return the function's result for each item, in their order."""
        from dask import delayed

        return self.gather(
            self.start([delayed(function)(item, *shared) for item in items])
        )

    def gather(self, futures: list[Any]) -> list[Any]:
        results = self._client.gather(futures)
        self._advance()
        return list(results)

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
    from distributed import LocalCluster

    address = f"{LOOPBACK}:0"
    return LocalCluster(
        n_workers=1,
        threads_per_worker=n_threads,
        processes=False,
        host=LOOPBACK,
        protocol="tcp://",
        dashboard_address=address,
        worker_dashboard_address=address,  # or an older Dask listens everywhere
        silence_logs=logging.ERROR,  # each shuffle is logged as a warning
        scheduler_kwargs={"dashboard": False},
        memory_limit=int(min(WORKER_SHARE * memory_limit(), 2**62)),
    )
