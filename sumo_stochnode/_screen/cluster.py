"""Running variants on a Dask cluster, whose workers need no file of ours."""

import queue
import time
import uuid
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial

from sumo_stochnode._graph.recipe import Variant
from sumo_stochnode._screen.evaluation import Job, Outcome, evaluate, failure
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import notify
from sumo_stochnode._support.wording import count_of

try:
    import distributed
except ImportError as error:
    raise InputError(
        'A scheduler needs Dask. Install it with: pip install "sumo-stochnode[cluster]"'
    ) from error

_CONNECT_SECONDS = 10
_CHECK_SECONDS = 1.0
_REMINDER_SECONDS = 60.0
_PATIENCE_SECONDS = 600.0  # for a new worker, once the last one is gone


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
        client.register_plugin(_Delivery(job), name=key)
        try:
            # Dask searches arguments for tasks, so the variant travels inside the function.
            names = {
                client.submit(partial(_evaluate, key, variant), key=f"{key}-{number}"): name
                for number, (name, variant) in enumerate(variants.items())
            }
            for future, outcome in _as_finished(client, list(names), address):
                yield names.pop(future), outcome
        finally:
            if client.status == "running":
                with suppress(OSError):
                    client.unregister_worker_plugin(key)


def _as_finished(
    client: "distributed.Client", futures: list["distributed.Future"], address: str
) -> Iterator[tuple["distributed.Future", Outcome]]:
    """Like Dask's `as_completed`, which would wait for ever, and silently, on a cluster with no worker."""
    finished: queue.SimpleQueue[distributed.Future] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left, last_seen, reminder, wait = len(futures), None, 0.0, _CHECK_SECONDS
    if _has_workers(client, address):
        last_seen = time.monotonic()
    while left:
        try:
            future = finished.get(timeout=_CHECK_SECONDS)
            outcome = _outcome(future, address, wait)
        except (queue.Empty, TimeoutError) as silence:
            if isinstance(silence, TimeoutError):  # it is slow to come, or was lost with its worker
                finished.put(future)
                wait = min(2 * wait, _REMINDER_SECONDS)
            now = time.monotonic()
            if _has_workers(client, address):
                last_seen, reminder = now, 0.0
            elif reminder and last_seen is not None and now - last_seen > _PATIENCE_SECONDS:
                raise InputError(
                    f"No worker has joined {address} in the {_PATIENCE_SECONDS:g} s since the last one was "
                    "lost. Start one, and run the command again to go on."
                ) from None
            elif now >= reminder:
                lost = "" if last_seen is None else "The last worker is gone. "
                notify(
                    f"{lost}Waiting for a worker to join {address}, with {count_of(left, 'variant')} to do."
                )
                reminder = now + _REMINDER_SECONDS
        else:
            left, last_seen = left - 1, time.monotonic()
            yield future, outcome


def _has_workers(client: "distributed.Client", address: str) -> bool:
    try:
        if client.status == "running":
            return bool(client.nthreads())
    except (CancelledError, OSError) as error:
        raise _gone(address) from error
    raise _gone(address)


def _gone(address: str) -> InputError:
    return InputError(f"The scheduler at {address} went away. Run the command again to go on.")


def _outcome(future: "distributed.Future", address: str, seconds: float) -> Outcome:
    try:
        outcome: Outcome = future.result(timeout=seconds)
    except TimeoutError as error:
        if future.status == "error":  # the variant's own
            return failure(error)
        raise
    except (CancelledError, OSError) as error:
        raise _gone(address) from error
    except Exception as error:
        return failure(error)
    return outcome


def _evaluate(key: str, variant: Variant) -> Outcome:
    return evaluate(distributed.get_worker().plugins[key].job, variant)
