"""Passes on this machine: with workers and alone."""

import multiprocessing
import os
import pickle
import resource
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import SAMPLE
from spacy.language import Language

import spacy_termalign as termalign
from spacy_termalign.corpus.partitions import PARTITION_CHARACTERS, cut, even_samples
from spacy_termalign.execution.local import LocalExecutor
from spacy_termalign.execution.spool import SpooledList
from spacy_termalign.execution.workers import call_workers, pack_for_workers, start_workers
from spacy_termalign.numeric.counts import Counts
from spacy_termalign.reporting import logger


@pytest.fixture(autouse=True)
def three_cores():
    termalign.set_threads(3)
    yield
    termalign.set_threads(None)


@pytest.fixture
def ready_workers():
    """No pass waits for a worker, so a short one would be over before any had started."""
    ready = set()
    while len(ready) < 2:
        ready |= {call.result()[0] for call in call_workers(where_and_slowly(), None)}


def numbers(size):
    return LocalExecutor().partition(range(size))


@pytest.mark.parametrize("size", [1, 4, 21, 70])
def test_layers_keep_their_order_and_counts_add_up(size):
    def square(n, letter):
        return n * n, (n, [letter], Counter([n % 2]), Counts.of(np.array([n % 3]), np.array([n])))

    letters = [chr(ord("a") + n) for n in range(size)]
    squares, (total, listed, parities, tally) = numbers(size).map_and_add_up(square, letters)
    assert list(squares.map(lambda a, b: a - b, numbers(size))) == [n * n - n for n in range(size)]
    assert (total, listed) == (sum(range(size)), letters)
    assert parities == Counter(n % 2 for n in range(size))
    assert tally.sums.tolist() == [sum(range(k, size, 3)) for k in tally.keys]


def test_a_pass_cannot_change_its_input():
    lists = LocalExecutor().partition([[1], [2]])
    assert lists.add_up(list.pop) == 3 and list(lists) == [[1], [2]]


def test_a_shuffle_adds_up_each_groups_parts(ready_workers):
    def deal(n):
        return None, None, [[n] * (n % 2 == group) for group in (0, 1)]

    assert list(numbers(7).run(deal)[2].map(tuple)) == [(0, 2, 4, 6), (1, 3, 5)]


def where_and_slowly():
    """A function for a pass. It is nested so that a worker need not import this module."""

    def process_id(_):
        time.sleep(0.1)
        return [os.getpid()]

    return process_id


def test_every_core_gets_work(ready_workers):
    assert len(set(numbers(15).add_up(where_and_slowly()))) == 3


def test_a_shared_value_is_loaded_once_in_each_process(ready_workers):
    process_id, executor = where_and_slowly(), LocalExecutor()
    parts, shared = executor.partition(range(9)), executor.share([])

    def note(seen, n):
        seen.append(n)
        return None, [(*process_id(n), len(seen))], ()

    reports = [x for _ in range(2) for x in parts.run(note, shared=[shared])[1]]
    assert len(set(reports)) == 18 and len(dict(reports)) == 3


def test_a_small_text_and_what_cannot_travel_stay_here(ready_workers):
    process_id, lock = where_and_slowly(), threading.Lock()
    assert set(numbers(2).add_up(process_id)) == {os.getpid()}
    assert set(numbers(4).add_up(lambda n: process_id(lock))) == {os.getpid()}


@pytest.mark.parametrize("is_killed", [True, False])
def test_what_a_worker_loses_is_done_here(is_killed, ready_workers):
    parent, process_id = os.getpid(), where_and_slowly()
    numbers(6).add_up(process_id)

    def fragile(n):
        if process_id(n) != [parent]:
            return os.kill(os.getpid(), signal.SIGKILL) if is_killed else 1 / 0
        return [n]

    assert numbers(6).add_up(fragile) == list(range(6))
    assert [call.result() for call in call_workers(os.getppid)] == [parent] * 2


def test_a_fault_keeps_its_traceback(ready_workers):
    process_id = where_and_slowly()
    with pytest.raises(ZeroDivisionError) as raised:
        numbers(12).add_up(lambda n: process_id(n) * (1 // (n - 2)))
    assert raised.traceback[-1].name == "<lambda>"


def test_a_notice_from_every_partition_is_shown_once(caplog, ready_workers):
    process_id = where_and_slowly()
    numbers(6).add_up(lambda n: logger.warning("Odd text.") or process_id(n))
    assert caplog.messages == ["Odd text."]


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
def test_the_result_is_the_same_with_workers_and_alone(
    pairs, aligner, small_partitions, ready_workers
):
    def run():
        nlp = termalign.blank("en", "de", aligner=aligner)
        return termalign.extract(nlp, pairs), nlp.pipeline[-1][1].to_bytes()

    with ThreadPoolExecutor(1) as other_thread:
        shared = other_thread.submit(run).result()
    termalign.set_threads(1)
    assert shared == run() and len(shared[0]) > 150


def test_the_size_of_partitions_changes_no_translation(nlp, pairs, docs, request):
    whole = termalign.extract(nlp, pairs)
    request.getfixturevalue("small_partitions")
    assert termalign.extract(nlp, pairs) == termalign.Glossary.from_docs(docs) == whole


def test_our_own_pipeline_goes_to_the_workers(nlp):
    assert pack_for_workers(nlp)


def test_a_users_component_runs_in_this_process(pairs, small_partitions, ready_workers):
    seen = []

    @Language.component("note_texts")
    def note_texts(doc):
        seen.append(doc.text)
        return doc

    nlp = termalign.blank("en", "de")
    nlp.add_pipe("note_texts", first=True)
    termalign.train(nlp, pairs)
    assert seen == [pair.source for pair in pairs]


SCRIPT = """
import os, sys, threading
import numba, psutil
import spacy_termalign as termalign

def compile_forever():
    while True:
        numba.njit(lambda x: x + 1)(1)

print("started")
termalign.set_threads(2)
nlp, pairs = termalign.blank("en", "de"), list(termalign.read(sys.argv[1]))
termalign.extract(nlp, pairs)
print(len(psutil.Process().children()))
threading.Thread(target=compile_forever, daemon=True).start()
print(termalign.extract(nlp, pairs * 14)[0].target)
print(*(child.pid for child in psutil.Process().children()), flush=True)
os.kill(os.getpid(), 9)
"""


def test_a_script_with_a_busy_thread_and_no_main_guard_that_is_killed_leaves_nothing(write, docs):
    """`docs` fills the cache of compiled code, without which a small text starts a worker too."""
    script = write("script.py", SCRIPT)
    ended = subprocess.run(
        [sys.executable, script, SAMPLE],
        capture_output=True,  # the pipes end only when the workers have ended too
        text=True,
        timeout=200,
        env=os.environ | {"TMPDIR": str(script.parent)},
    )
    started, n_for_small_text, first, *children = ended.stdout.split()
    assert (started, n_for_small_text, first) == ("started", "0", "Mähroboter") and children
    assert list(script.parent.iterdir()) == [script]


def work_with_a_worker():
    start_workers()[0].result()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_child_of_multiprocessing_does_not_wait_for_its_idle_workers():
    termalign.set_threads(2)
    (child := multiprocessing.get_context("fork").Process(target=work_with_a_worker)).start()
    child.join(25)
    child.kill()
    assert child.exitcode == 0


def test_partitions_end_at_a_number_of_pairs_or_of_characters():
    assert list(map(len, cut(["ab"] * 4001, len))) == [2000, 2000, 1]
    assert list(map(len, cut([PARTITION_CHARACTERS // 2] * 3, int))) == [2, 1]
    assert list(cut([], len)) == [[]]


def test_a_sample_is_spread_over_all_partitions():
    sizes = [7, 0, 5, 9]
    chosen = [sample.of(n) for sample, n in zip(even_samples(sizes, 5), sizes, strict=True)]
    assert np.flatnonzero(np.concatenate(chosen)).tolist() == [0, 5, 10, 15, 20]


def test_a_long_list_on_disk_is_still_a_list():
    plain = list(range(41_234))
    spooled = SpooledList(iter(plain))
    assert spooled == plain == pickle.loads(pickle.dumps(spooled))
    for index in (0, 2000, -1, slice(39_990, 40_010), slice(None, None, -5000)):
        assert spooled[index] == plain[index]
    with pytest.raises(IndexError):
        spooled[len(plain)]


def test_a_full_disk_is_one_line_and_leaves_nothing(cli, write, tmp_path, monkeypatch):
    text = write("pairs.en-de.txt", "the battery ||| der Akku\n" * 40_000)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, limits[1]))
    try:
        [line] = cli("extract", text, status=1).err.splitlines()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert f"temporary file in {tmp_path}" in line and list(tmp_path.iterdir()) == [text]
