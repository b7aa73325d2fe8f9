"""The feature of words that are spelt alike."""

from pathlib import Path

from spacy.util import registry

from ...corpus.corpus import Corpus
from ...formats.termbases.reading import read_termbase
from ...lang.codes import base_language
from ...numeric.arrays import Ragged
from ...reporting import TermalignError
from ...resources import DATA
from .base import Feature, Languages, Paths, as_list


class Cognates(Feature):
    needs_docs = False

    def __init__(self, threshold: float, weight: float, lists: list[str], bundled: bool) -> None:
        if not 0 <= threshold < 1:
            raise TermalignError(
                f"The cognate threshold must be from 0 to under 1, not {threshold}."
            )
        super().__init__(weight)
        self._threshold, self._lists, self._bundled = threshold, lists, bundled

    def load(self, languages: Languages) -> list[tuple[str, str]]:
        paths, ours = list(map(Path, self._lists)), set(map(base_language, languages))
        if self._bundled:
            shipped = sorted((DATA / "false_cognates").glob("*.tsv"))
            paths += [path for path in shipped if set(path.stem.split("-")) == ours]
        return read_termbase(paths, languages)

    def cells(self, corpus: Corpus) -> Ragged:
        from ...aligners.features.cognates import find_cognates, without_false

        return without_false(corpus, find_cognates(corpus, self._threshold), self.data)


@registry.misc("termalign.Cognates.v1")  # type: ignore[untyped-decorator]
def make_cognates(
    threshold: float = 0.5, weight: float = 8.0, false_cognates: Paths = None, bundled: bool = True
) -> Feature:
    """Favour words that are spelt alike, in any script.

    threshold: The similarity, from 0 to 1, at which the evidence starts.
    weight: What the same spelling adds to the log odds of a link.
    false_cognates: Files of word pairs whose likeness means nothing.
    bundled: Whether to use the lists for English with French, German and Spanish as well.
    """
    return Cognates(threshold, weight, as_list(false_cognates), bundled)
