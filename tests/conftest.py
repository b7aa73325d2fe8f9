import gc
import shutil
from pathlib import Path

import pytest

import spacy_termalign as termalign
from spacy_termalign.cli import run
from spacy_termalign.corpus import partitions
from spacy_termalign.corpus.corpus import Corpus, Evidence
from spacy_termalign.corpus.partitions import PartitionedCorpus
from spacy_termalign.corpus.side import Side
from spacy_termalign.execution.local import LocalExecutor
from spacy_termalign.numeric.arrays import LINK, Ragged

ROOT = Path(__file__).parents[1]
SAMPLE = ROOT / "assets" / "sample.tmx"


def pytest_collection_finish():
    """As the command does. Looking over all that was imported would take a tenth of the time."""
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)


@pytest.fixture(scope="session")
def pairs():
    return termalign.read(SAMPLE)


@pytest.fixture(scope="session")
def nlp(pairs):
    """Trained on the sample. Tests share it, so they must not change it."""
    nlp = termalign.blank("en", "de")
    termalign.train(nlp, pairs)
    return nlp


@pytest.fixture(scope="session")
def docs(nlp, pairs):
    return list(nlp.pipe(termalign.pair_docs(nlp, pairs)))


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(capsys):
    """Run the command in this process, check its exit status, and return what it printed."""

    def cli(*arguments, status=0):
        with pytest.raises(SystemExit) as stopped:
            run(list(map(str, arguments)))
        printed = capsys.readouterr()
        assert stopped.value.code == status, printed.err
        return printed

    yield cli
    termalign.set_threads(None)


@pytest.fixture
def public_data():
    """The folder of public data sets, which are not ours to ship."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data sets are not beside the checkout")
    return folder


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the [dev] extra")
    names = "chromium", "chromium-browser", "google-chrome"
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("there is no Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Open files in one browser profile. No page may raise an error or fetch anything."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 720}), []
    context.set_default_timeout(10_000)

    def visit(path):
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request))
        page.goto(path.as_uri())
        return page

    yield visit
    context.close()
    assert not faults


@pytest.fixture(scope="session")
def glossary(docs):
    """That of the sample. Tests share it, so they must not change it."""
    return termalign.Glossary.from_docs(docs)


@pytest.fixture
def review(visit, tmp_path):
    def review(glossary):
        glossary.to_disk(path := tmp_path / "review.html")
        return visit(path)

    return review


@pytest.fixture
def download(tmp_path):
    def download(page, button):
        with page.expect_download() as started:
            page.get_by_role("button", name=button).click()
        started.value.save_as(path := tmp_path / started.value.suggested_filename)
        return path

    return download


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def corpus_of(pairs, stems=()):
    source, target = (Side.from_words("xx", (pair[k].split() for pair in pairs)) for k in (0, 1))
    return Corpus(source, target, Evidence(Ragged.empty(len(pairs), LINK), stems))


def partitioned(corpus):
    return PartitionedCorpus.of(LocalExecutor(), [corpus])


@pytest.fixture
def small_partitions(monkeypatch):
    """The sample is then cut into seven, as a large text would be into more."""
    monkeypatch.setattr(partitions, "PARTITION_PAIRS", 50)


def links(doc):
    """A Doc's alignment as plain values."""
    return [
        (link.source.start_char, link.source.text, link.target and link.target.text, link.score)
        for link in doc._.alignment.words + doc._.alignment.terms
    ]


def align(nlp, source, target):
    [doc] = nlp.pipe(termalign.pair_docs(nlp, [(source, target)]))
    return doc


def term_links(doc):
    return {link.source.text: link.target and link.target.text for link in doc._.alignment.terms}


@pytest.fixture(scope="module")
def model(nlp, tmp_path_factory):
    nlp.to_disk(path := tmp_path_factory.mktemp("model"))
    return path
