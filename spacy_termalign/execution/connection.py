"""Choosing where a job runs: here, on a cluster, or on one that is started for it."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ..corpus.partitions import Executor
from ..reporting import TermalignError
from .local import LocalExecutor
from .spool import Folder
from .threads import chosen_threads, count_cores
from .workers import sparing_children_signals

if TYPE_CHECKING:
    from distributed import Client, LocalCluster

_CONNECT_SECONDS = 5
_LOCAL_SETTINGS = {
    # These feed only the dashboard.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    # Dask has glibc give back all that is freed, so every array would start with page faults.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 64 << 20,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 32 << 20,
}


def executor_for(client: "Client | None") -> Executor:
    """Return an executor for one job: on the client's cluster, or else on this machine."""
    if client is None:
        return LocalExecutor()
    from .cluster import DaskExecutor

    return DaskExecutor(client)


def _connect(address: str) -> "Client":
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise TermalignError(
            f"No Dask scheduler answers at {address}. Give its address, as in tcp://HOST:8786, or "
            "'local' to start one here."
        ) from None


@contextmanager
def _local_cluster() -> Iterator["LocalCluster"]:
    import dask
    from distributed import LocalCluster

    scratch = Folder(on_disk=True)  # Dask's own would stay after a signal
    place = {"temporary-directory": dask.config.get("temporary-directory", None) or scratch.path}
    with sparing_children_signals(), dask.config.set(_LOCAL_SETTINGS | place):
        cluster = LocalCluster(
            n_workers=max(count_cores() // (chosen_threads() or 1), 1),
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # or it takes port 8787
            silence_logs=logging.CRITICAL,
        )
    with cluster:
        yield cluster


@contextmanager
def connected(address: str | None) -> Iterator["Client | None"]:
    """A client of that scheduler. With "local", worker processes are started to fill the cores."""
    if address is None:
        yield None
        return
    if not find_spec("distributed"):
        raise TermalignError('--scheduler needs the [dask] extra: pip install ".[dask]"')
    import distributed  # noqa: F401  (it sets the levels of its loggers)

    with ExitStack() as stack:
        # Our own error says that the scheduler is gone.
        their_logger = logging.getLogger("distributed.client")
        stack.callback(their_logger.setLevel, their_logger.level)
        their_logger.setLevel(logging.CRITICAL)
        if address == "local":
            address = stack.enter_context(_local_cluster()).scheduler_address
        yield stack.enter_context(_connect(address))
