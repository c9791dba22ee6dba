"""Where the tasks that factor subproducts run: on two threads, or on Dask."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from prefect.context import FlowRunContext
from prefect.task_runners import ThreadPoolTaskRunner

from pfd.errors import InputError, ServerError

Cluster = str | int | None  # a Dask scheduler's address, or a number of local workers

_THREADS = 2  # one factors while the other waits for Neo4j
_LOOPBACK = "127.0.0.1"


@contextmanager
def task_runner(cluster: Cluster) -> Iterator[Any]:
    if cluster is None:
        yield ThreadPoolTaskRunner(max_workers=_THREADS)
        return
    try:
        import distributed
        from prefect_dask import DaskTaskRunner
    except ImportError as error:
        raise InputError("Dask is not installed; run: pip install 'pfd[dask]'") from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        if isinstance(cluster, int):
            local = distributed.LocalCluster(
                n_workers=cluster,
                threads_per_worker=1,
                # Left to itself, Dask listens on every interface.
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                worker_dashboard_address=f"{_LOOPBACK}:0",
                silence_logs=logging.CRITICAL,
            )
            cluster = stack.enter_context(local).scheduler_address
        try:
            distributed.Client(cluster, timeout=5, set_as_default=False).close()
        except (OSError, ValueError) as error:
            raise ServerError(
                f"cannot reach Dask at {cluster}; start it, or check --dask"
            ) from error
        yield DaskTaskRunner(address=cluster)


def width() -> int:
    """How many tasks the present flow run can have running at once."""
    context = FlowRunContext.get()
    client = getattr(context and context.task_runner, "client", None)
    return max(_THREADS, sum(client.nthreads().values())) if client else _THREADS
