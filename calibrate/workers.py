"""Independent jobs, run here, on local processes or on a Dask cluster, with the same results.

A job is a module-level function and a picklable item that holds all that it needs: no worker reads a file.
"""

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from contextlib import ExitStack
from typing import Self, TypeVar

from ship_database.findings import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORTH_PROCESSES_S = 5.0  # each new process spends a second or two on imports
_CONNECT_S = 15


class Workers:
    """By default, this process alone. Use it in a `with` block, so that any processes are stopped.

    With `count=None`, a process for each core is started once the work proves long enough to repay it.
    """

    def __init__(self, count: int | None = 1, scheduler: str | None = None) -> None:
        self._count, self._scheduler = count, scheduler
        self._executor: Executor | None = None
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def completed(
        self, job: Callable[[Item], Result], items: Sequence[Item]
    ) -> Iterator[tuple[int, Result | Exception]]:
        """Each item's number with its result, or the exception that it raised, as they finish."""
        start, done = time.monotonic(), 0
        while done < len(items) and not self._should_share(done, len(items) - done, time.monotonic() - start):
            yield done, _attempt(job, items[done])
            done += 1
        if done == len(items):
            return
        executor = self._executor = self._executor or self._start()
        futures = {executor.submit(_attempt, job, items[number]): number for number in range(done, len(items))}
        try:
            for future in as_completed(futures):
                try:
                    outcome: Result | Exception = future.result()
                except Exception as error:  # the worker itself was lost
                    outcome = error
                yield futures[future], outcome
        finally:
            for future in futures:
                future.cancel()

    def map(self, job: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """The results in order. Bad input is raised for all items at once."""
        results: dict[int, Result] = {}
        problems: dict[int, tuple[str, ...]] = {}
        for number, outcome in self.completed(job, items):
            if isinstance(outcome, InputError):
                problems[number] = outcome.problems
            elif isinstance(outcome, Exception):
                raise outcome
            else:
                results[number] = outcome
        if problems:
            raise InputError(*dict.fromkeys(problem for number in sorted(problems) for problem in problems[number]))
        return [results[number] for number in range(len(items))]

    def _should_share(self, done: int, left: int, seconds: float) -> bool:
        if self._scheduler or self._executor:
            return True
        if self._count is not None:
            return self._count > 1 and left > 1
        return _cores() > 1 and left > 1 and seconds > 0.5 and seconds / done * left > _WORTH_PROCESSES_S

    def _start(self) -> Executor:
        if self._scheduler:
            return self._connect(self._scheduler)
        pool = ProcessPoolExecutor(
            self._count or _cores(), multiprocessing.get_context("spawn"), _leave_ctrl_c_to_parent
        )
        self._stack.callback(pool.shutdown, cancel_futures=True)
        return pool

    def _connect(self, address: str) -> Executor:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("A scheduler needs Dask: install hullcal with its extra [dask].") from None
        try:
            client = self._stack.enter_context(Client(address, timeout=_CONNECT_S, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
        executor: Executor = client.get_executor(pure=False)
        return executor


def _attempt(job: Callable[[Item], Result], item: Item) -> Result | Exception:
    from threadpoolctl import threadpool_limits

    # One thread, so that rounding is the same everywhere and workers do not crowd each other.
    with threadpool_limits(1):
        try:
            return job(item)
        except Exception as error:
            return error


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 60)  # Windows can wait on no more


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
