"""Run many jobs, here or on a dask cluster, so that one failure does not stop the others."""

import importlib
import importlib.util
import logging
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gisdata.errors import OUT_OF_MEMORY, HeatplanError, InfeasibleError, InputError, is_out_of_memory
from workflows.running.progress import Progress
from workflows.running.records import program

DONE, INFEASIBLE, FAILED = "done", "infeasible", "failed"

_EXTRA = 'Install heatplan with its extra "parallel".'
_GB_PER_WORKER = 1.5
_CONNECT_S, _POLL_S = 15, 2
# Pyomo, matplotlib and GDAL keep state of their own, so a worker with several threads still runs one job at a time.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Outcome:
    """How a job ended, and the summary of its solve."""

    status: str
    reason: str = ""
    summary: Mapping[str, Any] = field(default_factory=dict)
    is_new: bool = True
    """False if its results were there already."""


# A job has to be picklable, and safe to run again after it was killed.
Job = Callable[[], Outcome]
RunJobs = Callable[[Mapping[str, Job]], dict[str, Outcome]]


@contextmanager
def working_pool(
    folder: Path,
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
    *,
    preload: Callable[[], None] | None = None,
    most: int | None = None,
) -> Iterator[RunJobs]:
    """Yield a function that runs jobs in their order, on workers that see `folder`.

    Args:
        workers: Number of processes to start; None is one per core, as far as the memory goes.
        scheduler: The address of a dask cluster to use in their place.
        preload: What each worker calls at once to import the jobs' code. It pays if the jobs take a while to prepare.
        most: Upper bound on the number of processes.
    """
    if workers and scheduler:
        raise InputError("--workers starts a cluster, and --scheduler names one.\nGive one of them.")
    has_dask = importlib.util.find_spec("distributed") is not None
    if not has_dask and (scheduler or (workers or 1) > 1):
        raise InputError(f"Several workers need dask.distributed.\n{_EXTRA}")
    if not has_dask and not workers:
        progress.say("note", f"One job runs at a time. To use every core: {_EXTRA}")
    count = min(workers or _usual_workers(), most or 10**6) if has_dask else 1
    if count == 1 and not scheduler:
        yield lambda jobs: _collected(_in_turn(jobs, folder.resolve()), jobs, progress)
        return
    with _client(count, scheduler) as client:
        if preload:
            client.run(_get_ready, preload, wait=False)
        yield lambda jobs: _collected(_on_cluster(client, jobs, folder.resolve(), progress), jobs, progress)


def _usual_workers() -> int:
    from dask.system import CPU_COUNT
    from distributed.system import MEMORY_LIMIT

    return max(min(int(CPU_COUNT), int(MEMORY_LIMIT / 1e9 / _GB_PER_WORKER)), 1)


@contextmanager
def _client(count: int, scheduler: str | None) -> Iterator[Any]:
    import dask.config

    distributed: Any = importlib.import_module("distributed")
    with ExitStack() as stack:
        if scheduler:
            try:
                client = distributed.Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
            except (OSError, ValueError) as error:
                raise InputError(
                    f"No dask scheduler answers at {scheduler} ({error}).\n"
                    "Start one with `dask scheduler`, and give its address as in tcp://HOST:8786."
                ) from None
        else:
            # A solver can keep a worker from answering for minutes, and the profiler only costs time.
            quiet = {"distributed.scheduler.worker-ttl": None, "distributed.worker.profile.enabled": False}
            stack.enter_context(dask.config.set(quiet))
            cluster = distributed.LocalCluster(
                n_workers=count,
                threads_per_worker=1,
                host="127.0.0.1",
                memory_limit=0,
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
            client = distributed.Client(stack.enter_context(cluster), set_as_default=False)
        yield stack.enter_context(client)


async def _get_ready(preload: Callable[[], None]) -> None:
    """Run `preload` on a worker. dask only lets the caller go on without waiting if this is a coroutine."""
    with _ONE_AT_A_TIME:
        preload()


def _attempt(job: Job, folder: Path, version: str) -> Outcome:
    if not folder.is_dir():
        return Outcome(FAILED, f"A worker does not see {folder}. All need it under the same path.")
    if program() != version:
        return Outcome(FAILED, f"A worker has heatplan {program()} in place of {version}. Install the same on all.")
    try:
        with _ONE_AT_A_TIME:
            return job()
    except (HeatplanError, OSError) as error:
        return Outcome(INFEASIBLE if isinstance(error, InfeasibleError) else FAILED, " ".join(str(error).splitlines()))
    except Exception as error:
        if is_out_of_memory(error):
            return Outcome(FAILED, " ".join(OUT_OF_MEMORY.splitlines()))
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(place.filename).name}, line {place.lineno}"
        return Outcome(FAILED, f"A fault in heatplan, please report it: {error!r} in {where}.")


def _in_turn(jobs: Mapping[str, Job], folder: Path) -> Iterator[tuple[str, Outcome]]:
    for name, job in jobs.items():
        outcome = _attempt(job, folder, program())
        if outcome.summary.get("status") == "interrupted":
            raise KeyboardInterrupt
        yield name, outcome


def _on_cluster(
    client: Any, jobs: Mapping[str, Job], folder: Path, progress: Progress
) -> Iterator[tuple[str, Outcome]]:
    """Give each worker one job at a time, so that no long one waits behind another. dask repeats a lost one."""
    distributed: Any = importlib.import_module("distributed")
    waiting = list(jobs)
    running: dict[Any, str] = {}
    said = False
    while waiting or running:
        try:
            worker_count = len(client.nthreads())
        except OSError:
            raise InputError("The scheduler is gone.\nStart it again: a rerun does only what is missing.") from None
        if not worker_count and not said:
            progress.say("cluster", "waiting for a worker")
        said = not worker_count
        while waiting and len(running) < worker_count:
            name = waiting.pop(0)
            running[client.submit(_attempt, jobs[name], folder, program(), pure=False)] = name
        if not running:
            time.sleep(_POLL_S)
            continue
        with client.as_current(), suppress(TimeoutError):
            distributed.wait(list(running), timeout=_POLL_S, return_when="FIRST_COMPLETED")
        for future in [each for each in running if each.done()]:
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = Outcome(FAILED, "Its worker died several times, most likely for lack of memory.")
            except Exception as error:  # such as a worker without heatplan
                outcome = Outcome(FAILED, f"The cluster could not run it: {error!r}.")
            yield running.pop(future), outcome


def _collected(
    outcomes: Iterator[tuple[str, Outcome]], jobs: Mapping[str, Job], progress: Progress
) -> dict[str, Outcome]:
    ended: dict[str, Outcome] = {}
    with progress.working("jobs"):
        for name, outcome in outcomes:
            ended[name] = outcome
            state = outcome.status if outcome.is_new else "up to date"
            progress.say(f"{len(ended)}/{len(jobs)}", f"{name}: {state}. {outcome.reason}".rstrip())
    return {name: ended[name] for name in jobs}
