"""Running variants on a Dask cluster, whose workers need no file of ours."""

import uuid
from collections.abc import Generator, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial

from sumo_stochnode._graph.recipe import Variant
from sumo_stochnode._screen.evaluation import Job, Outcome, evaluate, failure
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import notify

try:
    import distributed
except ImportError as error:
    raise InputError(
        'A scheduler needs Dask. Install it with: pip install "sumo-stochnode[cluster]"'
    ) from error

_CONNECT_SECONDS = 10


class _Delivery(distributed.WorkerPlugin):  # type: ignore[misc]
    """The scheduler hands a plugin to each worker once, also to one that joins later."""

    def __init__(self, job: Job) -> None:
        self.job = job


def run_on_cluster(
    job: Job, variants: Mapping[str, Variant], address: str
) -> Generator[tuple[str, Outcome], None, None]:
    """Yield each variant's outcome as it finishes. Dask gives a lost worker's variants to the others."""
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from error
    key = f"stochnode-{uuid.uuid4().hex}"
    with client:
        if not client.nthreads():
            notify(f"Waiting for a worker to join {address}.")
        client.register_plugin(_Delivery(job), name=key)
        try:
            # Dask searches arguments for tasks, so the variant travels inside the function.
            names = {
                client.submit(partial(_evaluate, key, variant), key=f"{key}-{number}"): name
                for number, (name, variant) in enumerate(variants.items())
            }
            for future in distributed.as_completed(names, loop=client.loop):
                yield names.pop(future), _outcome(future, address)
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.unregister_worker_plugin(key)


def _outcome(future: "distributed.Future", address: str) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except (CancelledError, OSError) as error:
        raise InputError(f"The scheduler at {address} went away. Run the command again to go on.") from error
    except Exception as error:
        return failure(error)
    return outcome


def _evaluate(key: str, variant: Variant) -> Outcome:
    return evaluate(distributed.get_worker().plugins[key].job, variant)
