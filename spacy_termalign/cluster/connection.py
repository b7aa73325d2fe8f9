"""Reaching a cluster, or starting one on this machine."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ..models.parallel import chosen_threads, count_cores
from ..reporting import TermalignError

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 5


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
def connected(address: str | None) -> Iterator["Client | None"]:
    """A client of that scheduler. With "local", worker processes are started to fill the cores."""
    if address is None:
        yield None
        return
    if not find_spec("distributed"):
        raise TermalignError('--scheduler needs the [dask] extra: pip install ".[dask]"')
    import dask
    from distributed import LocalCluster

    with ExitStack() as stack:
        stack.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
        if address == "local":
            cluster = LocalCluster(
                n_workers=max(count_cores() // (chosen_threads() or 1), 1),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # or it takes port 8787
                memory_limit=0,  # a shard can't be spilled, so a limit would only stall its worker
                silence_logs=logging.CRITICAL,
            )
            address = stack.enter_context(cluster).scheduler_address
        yield stack.enter_context(_connect(address))
