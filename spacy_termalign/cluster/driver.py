"""The client's part: it cuts the text into shards, answers their questions, and replaces the lost.

Dask runs the tasks and carries the bytes. A shard stays in its worker's memory between tasks, so
each task is pinned to that worker.
"""

import pickle
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from importlib.metadata import version
from itertools import pairwise
from tempfile import TemporaryFile
from typing import Any, TypeVar
from uuid import uuid4

from distributed import Client, Future, KilledWorker, wait
from spacy.util import minibatch

from ..execution.threads import chosen_threads
from ..reporting import Advance, TermalignError, counted, logger, progress
from .messages import Extent, Place, Progress, Report, Spool, packed, packed_with_code
from .worker import step

Result = TypeVar("Result")

# Shards start where the tagger's batches do, so that it rounds as on one machine.
_CHUNK_PAIRS = 100
# Dask warns of tasks over 10 MB.
_TASK_BYTES = 8_000_000
_MOST_RESTARTS = 3
_WAIT_FOR_WORKER_SECONDS, _LOOK_SECONDS = 30, 1


@dataclass
class _Remote:
    """What the client knows of a shard."""

    place: Place
    stream: list[Extent]
    worker: str = ""
    name: str = ""
    restarts: int = 0
    n_sent: int = 0
    patience: int = 5  # seconds for fetching a report
    lease: "Future[Any] | None" = None  # the task before, which keeps the shard alive
    task: "Future[Any] | None" = None

    def unsent(self, spool: Spool) -> tuple[bytes, bool]:
        """The next bytes of the stream, and whether they are the last."""
        data, skip = bytearray(), self.n_sent
        for start, end in self.stream:
            first, skip = min(start + skip, end), max(skip - (end - start), 0)
            data += spool.read(first, min(end - first, _TASK_BYTES - len(data)))
        return bytes(data), len(data) < _TASK_BYTES


class _Display(ExitStack):
    """Shows the first shard's progress, and each of the shards' notices once."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: Progress | None = None
        self._advance: Advance | None = None
        self._said: set[tuple[str, int | None]] = set()

    def show(self, rank: int, report: Report) -> None:
        for level, text, is_own in report.notices:
            if (key := (text, rank if is_own else None)) not in self._said:
                self._said.add(key)
                logger.log(level, text)
        if rank == 0 and (now := report.progress):
            if not (self._shown and self._advance and self._shown.number == now.number):
                self.close()
                self._advance = self.enter_context(progress(now.description, now.total))
                self._shown = now._replace(done=0)
            self._advance(now.done - self._shown.done)
            self._shown = now


def _workers(client: Client) -> list[str]:
    deadline = time.monotonic() + _WAIT_FOR_WORKER_SECONDS
    if not (workers := client.nthreads()):
        logger.info(f"Waiting up to {_WAIT_FOR_WORKER_SECONDS} seconds for a worker.")
    while not workers:
        if time.monotonic() > deadline:
            raise TermalignError("The cluster has no workers. Start some with: dask worker ADDRESS")
        time.sleep(_LOOK_SECONDS / 5)
        workers = client.nthreads()
    return sorted(workers)


def _check_release(client: Client, workers: list[str]) -> None:
    ours = version("spacy-termalign")
    found = client.run(version, "spacy-termalign", workers=workers, on_error="return")
    for worker, theirs in found.items():
        if theirs != ours and not isinstance(theirs, OSError):  # a dead one is replaced later
            has = f"has {theirs}" if isinstance(theirs, str) else "lacks it"
            raise TermalignError(f"Workers need spacy-termalign {ours} too, and {worker} {has}.")


class _Run:
    def __init__(self, client: Client, spool: Spool, display: _Display) -> None:
        self._client, self._spool, self._display = client, spool, display
        self._shards: list[_Remote] = []

    def start(self, job: bytes, pairs: Iterable[Any]) -> None:
        _check_release(self._client, _workers(self._client))
        first = self._spool.add(job)
        chunks = [(self._spool.add(packed(x)), len(x)) for x in minibatch(pairs, _CHUNK_PAIRS)]
        workers = _workers(self._client)[: max(len(chunks), 1)]
        cuts = [len(chunks) * rank // len(workers) for rank in range(len(workers) + 1)]
        for rank, own in enumerate(chunks[start:end] for start, end in pairwise(cuts)):
            n_pairs, level = sum(size for _, size in own), logger.getEffectiveLevel()
            place = Place(rank, len(workers), n_pairs, chosen_threads(), level)
            text = [Extent(own[0][0].start, own[-1][0].end)] if own else []
            self._shards.append(_Remote(place, [first, *text], workers[rank], uuid4().hex))
        logger.info(f"Sharing the work among {counted(len(workers), 'worker')}.")

    @property
    def has_started(self) -> bool:
        """Before that, an OSError may come from reading the user's pairs."""
        return bool(self._shards)

    def finish(self) -> list[Any]:
        while True:
            reports = self._reports()
            if all(report.result for report in reports):
                return [pickle.loads(report.result or b"") for report in reports]
            for shard, answer in zip(self._shards, self._answers(reports), strict=True):
                shard.stream.append(answer)

    def release(self) -> None:
        for shard in self._shards:
            shard.lease = shard.task = None

    def _answers(self, reports: list[Report]) -> Iterator[Extent]:
        questions = [report.question for report in reports if report.question]
        if len(questions) < len(reports) or len({q.function for q in questions}) > 1:
            raise RuntimeError("The shards are out of step.")
        if function := questions[0].function:
            answer = function([pickle.loads(question.values[0]) for question in questions])
            yield from [self._spool.add(packed(answer))] * len(questions)
        else:
            for values in zip(*(question.values for question in questions), strict=True):
                yield self._spool.add(packed(values))

    def _reports(self) -> list[Report]:
        """Let every shard run to its next question, or to its end."""
        reports: dict[int, Report] = {}
        for shard in self._shards:
            self._send(shard)
        look_at = time.monotonic() + _LOOK_SECONDS
        while busy := [shard for shard in self._shards if shard.place.rank not in reports]:
            with suppress(TimeoutError, CancelledError):
                wait([shard.task for shard in busy], _LOOK_SECONDS, "FIRST_COMPLETED")
            for shard in busy:
                if report := self._collect(shard):
                    reports[shard.place.rank] = report
            if time.monotonic() > look_at:
                alive, look_at = _workers(self._client), time.monotonic() + _LOOK_SECONDS
                for shard in busy:
                    if shard.worker not in alive and shard.place.rank not in reports:
                        self._restart(shard)
        return [reports[rank] for rank in sorted(reports)]

    def _send(self, shard: _Remote) -> None:
        data, is_last = shard.unsent(self._spool)
        arguments = shard.name, shard.place, shard.n_sent, data, is_last
        task = self._client.submit(step, *arguments, workers=[shard.worker], pure=False)
        shard.lease, shard.task, shard.n_sent = shard.task, task, shard.n_sent + len(data)

    def _collect(self, shard: _Remote) -> Report | None:
        """The shard's report, if it has come to a halt."""
        assert shard.task is not None
        if not shard.task.done():
            return None
        try:
            report: Report | None = shard.task.result(shard.patience)
        except TimeoutError:  # the report is large, or its worker died since
            shard.patience *= 2
            return None
        except (KilledWorker, CancelledError):
            report = None
        if report is None:
            self._restart(shard)
            return None
        self._display.show(shard.place.rank, report)
        if report.error:
            raise report.error
        if report.question or report.result:
            return report
        self._send(shard)
        return None

    def _restart(self, shard: _Remote) -> None:
        if shard.restarts == _MOST_RESTARTS:
            raise TermalignError(
                f"The same shard lost its worker {shard.restarts + 1} times, perhaps for lack of "
                "memory. Add workers, or give each more."
            )
        load = Counter(other.worker for other in self._shards if other is not shard)
        worker = min(_workers(self._client), key=load.__getitem__)
        logger.warning(f"Lost the worker {shard.worker}. Its work is done again on {worker}.")
        shard.worker, shard.name, shard.restarts = worker, uuid4().hex, shard.restarts + 1
        shard.n_sent, shard.task = 0, None
        self._send(shard)


def run_on_shards(
    client: Client, job: Callable[[Iterable[Any]], Result], pairs: Iterable[Any]
) -> list[Result]:
    """Give each worker a stretch of the pairs, and return what the job makes of each, in order."""
    if not isinstance(client, Client):
        raise TermalignError(f"client must be a distributed.Client, not {client!r}.")
    with client.as_current(), TemporaryFile() as file, _Display() as display:
        run = _Run(client, Spool(file), display)
        try:
            run.start(packed_with_code(job), pairs)
            return run.finish()
        except Exception as error:  # a closed client raises many kinds
            if client.status != "running" or (run.has_started and isinstance(error, OSError)):
                raise TermalignError("Lost the connection to the Dask scheduler.") from error
            raise
        finally:
            run.release()
