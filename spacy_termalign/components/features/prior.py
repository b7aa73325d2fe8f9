"""The feature of earlier alignments."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.util import registry

from ...corpus.corpus import Corpus
from ...corpus.partitions import PartitionedCorpus
from ...formats.files import fault
from ...formats.links import LinkRecord, read_links
from ...lang.casing import normal_form
from ...lang.codes import UNKNOWN, same_language
from ...numeric.arrays import COUNT_UNITS, Ragged
from ...reporting import TermalignError, counted
from ..aligner import Aligner
from ..target import load_model, target_maker
from .base import Feature, Languages

if TYPE_CHECKING:
    from ...aligners.features.bilingual import BilingualList, Entry

# Word pairs that were linked more seldom than this, of the times they could be, are left out.
_LEAST_STRENGTH = 0.1
_SMOOTHING = 0.5

# Of linked pairs of words, of source words and of target words.
_Counts = tuple[Counter[Any], ...]


def _entries(links: Iterable[tuple[str, str, float, int, int]]) -> list["Entry"]:
    """From two words, how often they were linked, and how often each was seen."""
    rated = ((e, f, round(n / (min(seen) + _SMOOTHING), 3)) for e, f, n, *seen in links)
    return sorted(
        (e, f, min(strength, 1.0)) for e, f, strength in rated if strength >= _LEAST_STRENGTH
    )


def _count_links(path: Path, pairs: Iterable[tuple[LinkRecord, Sequence[list[str]]]]) -> _Counts:
    links: Counter[tuple[str, str]] = Counter()
    seen: tuple[Counter[str], Counter[str]] = Counter(), Counter()
    for pair, tokens in pairs:
        source, target = (list(map(normal_form, side)) for side in tokens)
        seen[0].update(source)
        seen[1].update(target)
        pair.check_size(path, len(source), len(target))
        links.update((source[i], target[j]) for i, j in pair.sure or ())
    return links, *seen


def _bare_record(line: int, sure: list[list[int]], possible: list[list[int]]) -> LinkRecord:
    return LinkRecord(line, sure={(i, j) for i, j in sure}, possible={(i, j) for i, j in possible})


def _count_bare(path: Path, corpus: Corpus, pairs: list[LinkRecord]) -> _Counts:
    texts = (
        [[side.forms[word] for word in side.tokens.of(n)] for side in corpus.sides]
        for n in range(len(corpus))
    )
    return _count_links(path, zip(pairs, texts, strict=True))


def _from_links(path: Path, counts: _Counts) -> list["Entry"]:
    links, source, target = counts
    if not links:
        raise fault(path, None, "there are no word links in it.")
    return _entries((e, f, n, source[e], target[f]) for (e, f), n in links.items())


def _from_model(name: str, languages: Languages) -> list["Entry"]:
    nlp = load_model(name)
    aligners = [component for _, component in nlp.pipeline if isinstance(component, Aligner)]
    if not aligners:
        raise TermalignError(f"{name}: this pipeline has no aligner to take a prior from.")
    known, table = target_maker(nlp).languages, aligners[-1].trained.words.table
    links = table.links.tocoo()
    source, target = (vocabulary.forms for vocabulary in table.vocabularies)
    cells = zip(links.row.tolist(), links.col.tolist(), links.data.tolist(), strict=True)
    seen = [counts.tolist() for counts in table.words]
    entries = _entries(
        (source[e], target[f], units / COUNT_UNITS, seen[0][e], seen[1][f]) for e, f, units in cells
    )
    if UNKNOWN in (*known, *languages) or all(map(same_language, known, languages)):
        return entries
    if all(map(same_language, known[::-1], languages)):
        return [(f, e, strength) for e, f, strength in entries]
    raise TermalignError(
        f"{name} was trained for {' to '.join(known)}, not {' to '.join(languages)}."
    )


class Prior(Feature):
    needs_docs = False

    def __init__(self, path: str | None, weight: float) -> None:
        if not path:
            raise TermalignError("The feature 'prior' needs a model or links: --set prior.path=…")
        super().__init__(weight)
        self._path = path

    def load(self, languages: Languages) -> list["Entry"] | dict[str, Any]:
        path = Path(self._path)
        if not path.is_file():
            return _from_model(self._path, languages)
        pairs = read_links(path)
        if any(pair.tokens is None for pair in pairs):
            # They belong to the training text, and are saved as they are until that is known.
            return {
                "bare": [(x.line, sorted(x.sure or ()), sorted(x.possible or ())) for x in pairs]
            }
        return _from_links(path, _count_links(path, ((pair, pair.words) for pair in pairs)))

    def fit(self, corpus: PartitionedCorpus) -> None:
        if isinstance(self.data, list):
            return
        path = Path(self._path)
        # An earlier release saved no data for an untrained pipeline.
        pairs = list(starmap(_bare_record, self.data["bare"])) if self.data else read_links(path)
        if len(pairs) != corpus.n_pairs:
            problem = (
                f"{counted(len(pairs), 'line')} of links, for {counted(corpus.n_pairs, 'pair')}"
            )
            raise fault(path, None, f"{problem}. Links without their text must be the input's.")
        counts = corpus.add_up(partial(_count_bare, path), corpus.cut_alike(pairs))
        self.data = _from_links(path, counts)

    @cached_property
    def _list(self) -> "BilingualList":
        from ...aligners.features.bilingual import BilingualList

        if not isinstance(self.data, list):
            raise TermalignError("The prior's links have no text. Train the pipeline on theirs.")
        return BilingualList(self.data, single_words=True)

    def cells(self, corpus: Corpus) -> Ragged:
        return self._list.cells(corpus, [[(form,) for form in s.forms] for s in corpus.sides])


@registry.misc("termalign.Prior.v1")  # type: ignore[untyped-decorator]
def make_prior(path: str | None = None, weight: float = 6.0) -> Feature:
    """Favour the word pairs that were linked before, by how regularly they were.

    path: A saved pipeline; or links with their text; or bare Pharaoh links for the training text.
    """
    return Prior(path, weight)
