"""One job on many files, on all the cores. A bad file stops only itself."""

import gc
import multiprocessing
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from pathlib import Path
from typing import TypeAlias, TypeVar

from xl_reserving.refusal import Refusal
from xl_reserving.runs.results import Progress

Result = TypeVar("Result")
Job: TypeAlias = Callable[[Path, Progress], Result]
_MOST_PROCESSES = 61  # Windows' limit


def distinct(paths: Sequence[Path]) -> list[Path]:
    """Drop repeats, and Excel's lock files, which a pattern such as *.xlsx also matches."""
    books = [path for path in paths if not path.name.startswith("~$")] or paths
    return list({os.path.normcase(os.path.realpath(path)): path for path in books}.values())


def run_all(
    job: Job[Result], paths: Sequence[Path], processes: int | None, progress: Progress
) -> Iterator[tuple[Path, Result | Refusal]]:
    """Yield each file's result, in order. The job and its result must be picklable."""
    if len(paths) == 1:
        yield paths[0], _attempt(job, paths[0], progress)
        return
    done, processes = 0, min(processes or os.cpu_count() or 1, len(paths), _MOST_PROCESSES)
    while done < len(paths):
        try:
            for result in _in_processes(job, paths[done:], processes, done, progress):
                yield paths[done], result
                done += 1
        except BrokenProcessPool:
            if processes == 1:
                cause = "the work stopped unexpectedly, perhaps for want of memory"
                yield paths[done], Refusal(f"{paths[done]}: {cause}.")
                done += 1
            processes = 1  # which also shows which file was to blame


def _in_processes(
    job: Job[Result], paths: Sequence[Path], processes: int, done: int, progress: Progress
) -> Iterator[Result | Refusal]:
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), gc.disable)
    try:
        results = pool.map(partial(_in_worker, job), paths)
        for number, path in enumerate(paths, done + 1):
            progress(f"{number:,} of {done + len(paths):,}: {path.name}")
            yield next(results)
    finally:
        pool.shutdown(cancel_futures=True)


def _in_worker(job: Job[Result], path: Path) -> Result | Refusal:
    gc.collect()  # the last workbook; collecting during a job would only waste time
    try:
        return _attempt(job, path, lambda stage: None)
    except Exception as error:
        return Refusal(f"{path}: the work failed ({error!r}). Run it alone to see where.")


def _attempt(job: Job[Result], path: Path, progress: Progress) -> Result | Refusal:
    try:
        return job(path, progress)
    except Refusal as refusal:
        return refusal
