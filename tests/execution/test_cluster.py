"""A real cluster of two worker processes must give what one machine gives."""

import os
import signal
import socket
import time
from contextlib import contextmanager

import cloudpickle
import pytest
import spacy
from conftest import SAMPLE

import spacy_termalign as termalign
from spacy_termalign.aligners.clauses import model as clause_model
from spacy_termalign.aligners.hmm import training as hmm_training
from spacy_termalign.aligners.words import training
from spacy_termalign.formats.pairs import MarkedPair
from spacy_termalign.reporting import progress, progress_display

distributed = pytest.importorskip("distributed", reason="needs the [dask] extra")

from spacy_termalign.execution.cluster import DaskExecutor  # noqa: E402

pytestmark = pytest.mark.usefixtures("small_partitions")

EVERYTHING = {"min_count": 1, "min_score": 0}


@pytest.fixture(scope="module")
def pairs():
    """Two partitions are enough for most tests."""
    return termalign.read(SAMPLE)[:100]


@pytest.fixture
def memory(pairs, write):
    return write("memory.en-de.tsv", "".join(f"{source}\t{target}\n" for source, target in pairs))


@contextmanager
def local_client(**options):
    with (
        distributed.LocalCluster(
            threads_per_worker=1,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            **options,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client(n_workers=2) as client:
        yield client


def extract_both_ways(client, pairs, *languages, **options):
    nlp = termalign.blank(*(languages or ("en", "de")), **options)
    glossary = termalign.extract(nlp, iter(pairs), client=client, **EVERYTHING)
    records = list(termalign.align(nlp, pairs[:50]))
    termalign.train(nlp, pairs)
    expected = termalign.extract(nlp, pairs, **EVERYTHING)
    assert glossary == expected and records == list(termalign.align(nlp, pairs[:50]))
    return expected


@pytest.mark.parametrize(
    "options",
    [
        {"aligner": "flow", "settings": {"flow.batch": 10}},
        {"aligner": "hybrid", "settings": {"hybrid.pieces": "window", "lemmas": True}},
        {"terms": ["blades", "rain sensor", "submarine"]},
    ],
    ids=str,
)
def test_the_glossary_and_the_model_are_those_of_one_machine(client, pairs, options):
    assert extract_both_ways(client, pairs, **options)[0].examples


def test_terms_on_the_target_side(client, pairs):
    glossary = extract_both_ways(client, [pair[::-1] for pair in pairs], "de", "en")
    assert "robotic mower" in [entry.target for entry in glossary.entries[:3]]


def test_japanese_on_two_workers_in_one_process():
    pytest.importorskip("sudachipy", reason="needs the [ja] extra")
    things = {
        "fever": "発熱",
        "printer": "印刷機",
        "table": "表",
        "screen": "画面",
        "nurse": "看護師",
    }
    pairs = [
        (f"The {a} and the {b}.", f"{things[a]}と{things[b]}について説明します。" * 9)
        for a in things
        for b in things
    ]
    alone, shared = termalign.blank("en", "ja"), termalign.blank("en", "ja")
    with local_client(n_workers=2, processes=False) as client:
        termalign.train(shared, pairs * 12, client=client)
    termalign.train(alone, pairs * 12)
    assert shared.get_pipe("termalign_hmm").to_bytes() == alone.get_pipe("termalign_hmm").to_bytes()


def test_a_script_without_spaces(client):
    things = {"fever": "发热", "cough": "咳嗽", "mask": "口罩", "virus": "病毒", "nurse": "护士"}
    pairs = [
        (f"The {a} and the {b}.", f"{things[a]}和{things[b]}。") for a in things for b in things
    ]
    assert len(extract_both_ways(client, pairs * 9, "en", "yue")) == len(things)


def test_partitions_with_nothing_to_learn_from(client, pairs):
    assert extract_both_ways(client, [*pairs[:50], *[("", "")] * 50, *[("Go.", "")] * 50])


def test_links_and_clauses_come_back_in_order(client, pairs):
    marked = MarkedPair("Clean the blade.", "Reinigen Sie das Messer.")
    marked.terms = [(10, 15)]
    alone, shared = (
        list(termalign.align(termalign.blank("en", "de", clauses=True), [*pairs, marked], client=c))
        for c in (None, client)
    )
    assert shared == alone
    assert shared[-1]["terms"][0]["source"] == (10, 15) and shared[-1]["clauses"]


def test_samples_and_rounds_span_the_partitions(pairs, monkeypatch):
    """Three workers in this process see the lowered limits, at which a large text is sampled."""
    monkeypatch.setattr(hmm_training, "_SAMPLE_CELLS", 3000)
    monkeypatch.setattr(training, "_COLLOCATE_PAIRS", 200)
    monkeypatch.setattr(clause_model, "_WORD_SAMPLE", 100)
    monkeypatch.setattr(clause_model, "_PRIOR_SAMPLE", 100)
    with local_client(n_workers=3, processes=False) as client:
        assert extract_both_ways(client, list(pairs) * 2, clauses=True)


def test_a_feature_from_the_users_script_and_files_that_only_the_client_has(client, pairs, write):
    @spacy.registry.misc("same_length.v1")
    def same_length():
        return lambda source, target: [[len(e.text) == len(f.text) for f in target] for e in source]

    links = write("old.align", "0-0\n" * len(pairs))
    features = {"length": {"@misc": "same_length.v1"}, "prior": {"path": str(links)}}
    alone, shared = (termalign.blank("en", "de") for _ in range(2))
    for nlp in (alone, shared):
        name = "termalign_features"
        nlp.replace_pipe(name, name, config={"features": features}).initialize(nlp=nlp)
    links.unlink()
    assert termalign.extract(shared, pairs, client=client) == termalign.extract(alone, pairs)


def test_a_fault_on_a_worker_is_the_same_error_and_a_notice_comes_once(client, pairs, caplog):
    with pytest.raises(termalign.TermalignError, match="nothing to learn"):
        termalign.train(termalign.blank("en", "de"), [], client=client)
    with pytest.raises(termalign.TermalignError, match=r"Expected a \(source, target\)"):
        termalign.train(termalign.blank("en", "de"), [*pairs, "ab"], client=client)
    with pytest.raises(termalign.TermalignError, match=r"must be a distributed\.Client"):
        termalign.train(termalign.blank("en", "de"), pairs, client="local")
    with pytest.raises(ZeroDivisionError):
        DaskExecutor(client).partition([1, 0]).add_up(lambda number: 1 / number)
    termalign.train(termalign.blank("fy", "de"), pairs, client=client)
    assert caplog.text.count("No tagger for fy") == 1


def test_what_cannot_be_shared_is_refused(client, pairs, monkeypatch):
    nlp = spacy.blank("en")
    nlp.add_pipe("termalign_target")
    nlp.add_pipe("termalign_sentence_aligner")
    with pytest.raises(termalign.TermalignError, match="can't run on a cluster"):
        termalign.train(nlp, pairs, client=client)
    monkeypatch.setattr(client, "run", lambda *_, **__: {"tcp://127.0.0.1:1": "0.0.1"})
    with pytest.raises(termalign.TermalignError, match=r"127\.0\.0\.1:1 has 0\.0\.1"):
        termalign.train(termalign.blank("en", "de"), pairs, client=client)


def test_workers_forget_a_finished_job(client, pairs):
    def held():
        return {key for keys in client.has_what().values() for key in keys}

    earlier = held()  # the tracebacks of other tests hold futures
    termalign.train(termalign.blank("en", "de"), pairs, client=client)
    deadline = time.monotonic() + 20
    while held() - earlier:
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_the_commands_take_a_scheduler(client, cli, memory, tmp_path):
    def outputs(folder, *options):
        folder.mkdir()
        cli("train", memory, "-o", folder / "model", *options)
        cli("extract", memory, "--model", folder / "model", "-o", folder / "g.tbx", *options)
        said = cli("align", memory, "--tokenized", "-o", folder / "x.align", *options).err
        return said, [(folder / name).read_bytes() for name in ("g.tbx", "x.align")]

    said, files = outputs(tmp_path / "shared", "--scheduler", client.scheduler.address)
    assert "among 2 workers" in said and files == outputs(tmp_path / "alone")[1]


def test_a_local_scheduler(cli, memory):
    shared = cli(
        "align", memory, "--tokenized", "--scheduler", "local", "--threads", os.cpu_count()
    )
    assert "among 1 worker" in shared.err and shared.out == cli("align", memory, "--tokenized").out


def test_an_address_where_nothing_listens(cli):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address, started = f"tcp://127.0.0.1:{ours.getsockname()[1]}", time.monotonic()
        [line] = cli("extract", SAMPLE, "--scheduler", address, status=1).err.splitlines()
    assert f"No Dask scheduler answers at {address}" in line and time.monotonic() - started < 15


def test_a_lost_connection_is_one_error(client, pairs):
    with distributed.Client(client.scheduler.address, set_as_default=False) as own:

        def pairs_and_then_close():
            yield from pairs
            own.close()

        with pytest.raises(termalign.TermalignError, match="Lost the connection"):
            termalign.train(termalign.blank("en", "de"), pairs_and_then_close(), client=own)


@contextmanager
def at_phase(name, action):
    """Act once, when the job reports that it has come so far."""
    actions = [action]

    @contextmanager
    def display(description, total):
        yield lambda steps: description == name and actions and actions.pop()()

    token = progress_display.set(display)
    yield
    progress_display.reset(token)
    assert not actions


def test_a_worker_that_joins_in_mid_run_gets_work():
    def slow(number):
        time.sleep(0.2)
        return [distributed.get_worker().address]

    with local_client(n_workers=1, processes=False) as client:
        numbers = DaskExecutor(client).partition(range(20))
        with at_phase("Working", lambda: client.cluster.scale(2)), progress("Working", 1):
            assert len(set(numbers.add_up(slow))) == 2


def test_a_worker_is_killed_in_mid_run(client, pairs):
    victim = min(client.run(os.getpid).values())
    with at_phase("Training", lambda: os.kill(victim, signal.SIGKILL)):
        extract_both_ways(client, pairs)
    assert victim not in client.run(os.getpid).values()


def test_the_scheduler_holds_no_text_or_model(client):
    def largest_task(dask_scheduler):
        tasks = dask_scheduler.tasks.values()
        return max(len(cloudpickle.dumps(task.run_spec)) for task in tasks)

    model = "model" * 100_000
    lengths = DaskExecutor(client).partition(["text" * 100_000] * 2).map(lambda x: len(x + model))
    assert list(lengths) == [900_000] * 2 and client.run_on_scheduler(largest_task) < 10_000


def test_values_are_made_again_after_all_workers_were_lost():
    with local_client(n_workers=1, processes=False) as client:
        numbers = DaskExecutor(client).partition(range(4)).map(lambda n: n + 1)
        _, _, groups = numbers.run(lambda n: (None, None, [n, 10 * n]))
        [old] = client.cluster.workers.values()
        client.sync(old.close)
        client.cluster.scale(2)
        assert list(groups.map(lambda total: -total)) == [-10, -100]


def test_a_check_and_many_languages_give_the_bytes_of_one_machine(client, cli, pairs, write):
    rows = [f"{source}\t{target}\t{target[::-1]}" for source, target in pairs]
    table, terms = (
        write("a.tsv", "\n".join(["en\tde\tnl", *rows])),
        write("g.csv", "en,de\nwire,Draht"),
    )

    def outputs(name, *options):
        files = table.with_name(f"{name}.tbx"), table.with_name(f"{name}.jsonl")
        cli("extract", table, "-s", "en", "-t", "all", "-o", files[0], *options)
        cli("check", table, "-s", "en", "-t", "de", "-g", terms, "-o", files[1], *options)
        return [file.read_bytes() for file in files]

    alone = outputs("alone")
    assert all(alone) and outputs("shared", "--scheduler", client.scheduler.address) == alone
