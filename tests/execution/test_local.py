"""Passes on this machine: in forks, in threads and alone."""

import os
import pickle
import resource
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import SAMPLE
from spacy.language import Language

import spacy_termalign as termalign
from spacy_termalign.corpus.partitions import PARTITION_CHARACTERS, cut, even_samples
from spacy_termalign.execution.forking import run_in_forks
from spacy_termalign.execution.local import LocalExecutor
from spacy_termalign.execution.spool import Spool, SpooledList
from spacy_termalign.jobs.analysis import survives_fork
from spacy_termalign.numeric.tally import Tally
from spacy_termalign.reporting import logger

needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def three_cores():
    termalign.set_threads(3)
    yield
    termalign.set_threads(None)


def numbers(size):
    return LocalExecutor().partition(range(size))


@pytest.mark.parametrize("size", [1, 4, 21, 70])
def test_layers_keep_their_order_and_counts_add_up(size):
    def square(n, letter):
        return n * n, (n, [letter], Counter([n % 2]), Tally.of(np.array([n % 3]), np.array([n])))

    letters = [chr(ord("a") + n) for n in range(size)]
    squares, (total, listed, parities, tally) = numbers(size).map_and_add_up(square, letters)
    assert list(squares.map(lambda a, b: a - b, numbers(size))) == [n * n - n for n in range(size)]
    assert (total, listed) == (sum(range(size)), letters)
    assert parities == Counter(n % 2 for n in range(size))
    assert tally.counts.tolist() == [sum(range(k, size, 3)) for k in tally.keys]


def test_a_pass_cannot_change_its_input():
    lists = LocalExecutor().partition([[1], [2]])
    assert lists.add_up(list.pop, forks=False) == 3 and list(lists) == [[1], [2]]


def slow_process_id(_):
    time.sleep(0.05)
    return [os.getpid()]


@needs_fork
def test_every_core_gets_work_unless_the_pass_must_stay():
    assert len(set(numbers(12).add_up(slow_process_id))) == 3
    assert set(numbers(3).add_up(slow_process_id, forks=False)) == {os.getpid()}


@needs_fork
@pytest.mark.parametrize("mishap", [lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: 1 / 0])
def test_what_a_fork_loses_is_done_here(mishap):
    parent = os.getpid()

    def fragile(n):
        return [n] if slow_process_id(n) == [parent] else mishap()

    assert numbers(6).add_up(fragile) == list(range(6))


@needs_fork
@pytest.mark.parametrize("leaks", [False, True])
def test_new_forks_take_over_in_a_long_pass(leaks):
    results = dict(
        run_in_forks(slow_process_id, 12, 2, Spool(), lambda: None, leaks=leaks, shift_seconds=0)
    )
    tasks = Counter(process for [process] in results.values())
    assert sorted(results) == list(range(12))
    assert (tasks.pop(os.getpid()) == 1) == leaks and set(tasks.values()) == {1}


@needs_fork
def test_a_fault_keeps_its_traceback():
    with pytest.raises(ZeroDivisionError) as raised:
        numbers(12).add_up(lambda n: slow_process_id(n) * (1 // (n - 2)))
    assert raised.traceback[-1].name == "<lambda>"


def test_a_notice_from_every_partition_is_shown_once(caplog):
    numbers(6).add_up(lambda n: logger.warning("Odd text.") or slow_process_id(n))
    assert caplog.messages == ["Odd text."]


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
def test_the_result_is_the_same_in_forks_in_threads_and_alone(pairs, aligner, small_partitions):
    def run():
        nlp = termalign.blank("en", "de", aligner=aligner)
        return termalign.extract(nlp, pairs), nlp.pipeline[-1][1].to_bytes()

    with ThreadPoolExecutor(1) as other_thread:  # from which nothing is forked
        results = run(), other_thread.submit(run).result()
    termalign.set_threads(1)
    assert results[0] == results[1] == run() and len(results[0][0]) > 150


def test_the_size_of_partitions_changes_no_translation(nlp, pairs, docs, request):
    whole = termalign.extract(nlp, pairs)
    request.getfixturevalue("small_partitions")
    assert termalign.extract(nlp, pairs) == termalign.Glossary.from_docs(docs) == whole


def test_our_own_pipeline_is_analysed_in_forks(nlp):
    assert survives_fork(nlp) and survives_fork(nlp.get_pipe("termalign_target").nlp)


def test_a_users_component_runs_in_this_process(pairs, small_partitions):
    seen = []

    @Language.component("note_texts")
    def note_texts(doc):
        seen.append(doc.text)
        return doc

    nlp = termalign.blank("en", "de")
    nlp.add_pipe("note_texts", first=True)
    termalign.train(nlp, pairs)
    assert seen == [pair.source for pair in pairs]


def test_a_script_needs_no_main_guard(write):
    script = f"""
import spacy_termalign as termalign
print("started")
termalign.set_threads(2)
pairs = list(termalign.read({str(SAMPLE)!r})) * 7
print(termalign.extract(termalign.blank("en", "de"), pairs)[0].target)
"""
    printed = subprocess.check_output([sys.executable, write("script.py", script)], text=True)
    assert printed.split() == ["started", "Mähroboter"]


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


@needs_fork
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
