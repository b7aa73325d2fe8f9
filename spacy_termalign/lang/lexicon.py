"""The lemma lexicons of simplemma: word forms with one lemma each, for about fifty languages."""

import lzma
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache

from ..resources import package_folder
from .casing import capitalise, lower
from .codes import base_language

# Where simplemma knows a language by another code.
_CODES = {"bs": "hbs", "hr": "hbs", "sr": "hbs"}
_TAB, _NEWLINE = b"\t\n"
_ANALOGY_FORMS = 100_000
_SAMPLED_FORMS = 50_000
# This share of a lexicon's lemmas have no more forms than a noun. Verbs are among the rest.
_NOUN_SHARE = 0.8
_CACHE_SIZE = 20_000


class Lexicon:
    """Forms with their lemmas. It is empty, and so false, for a language that simplemma lacks.

    It is one text of sorted lines, so that millions of forms take no Python object each.

    `listed(word, is_noun)` returns the lemma of a word in normal form, in that form too, or None.
    """

    def __init__(self, data: bytes | None = None, lang: str = "") -> None:
        self.lang = lang
        self._lines, self._step, self._n_lines = bytearray(), 1, 0
        self._blocks: list[int] = []
        if data is not None:
            from .unpacking import unpack  # numba is slow to load

            self._lines, self._blocks, is_backwards = unpack(data)
            self._step, self._n_lines = -1 if is_backwards else 1, self._lines.count(_NEWLINE)
        self.listed = lru_cache(_CACHE_SIZE)(self._listed)
        lines = self._lines
        self._first_forms = [bytes(lines[n + 1 : lines.index(_TAB, n)]) for n in self._blocks[:-1]]

    def __reduce__(self) -> tuple[Callable[[str], "Lexicon"], tuple[str]]:
        return load_lexicon, (self.lang,)  # a cluster's workers have the file too

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def __contains__(self, form: str) -> bool:
        return self.lemma(form) is not None

    def lemma(self, form: str) -> str | None:
        """Return a form's lemma, or None. Case counts: "Schrauben" is a noun, "schrauben" not."""
        key = form.encode(errors="replace")[:: self._step]
        block = bisect_right(self._first_forms, key) - 1
        if block < 0:
            return None
        start = self._lines.find(b"\n%b\t" % key, self._blocks[block], self._blocks[block + 1])
        if start < 0:
            return None
        start += len(key) + 2
        return self._lines[start : self._lines.index(_NEWLINE, start)][:: self._step].decode()

    def spelling(self, word: str, is_noun: bool) -> str:
        """Return how the lexicon would spell a word that is given in its normal form."""
        return capitalise(word, self.lang) if is_noun and self.capitalises_nouns else word

    def _listed(self, word: str, is_noun: bool) -> str | None:
        if (lemma := self.lemma(self.spelling(word, is_noun))) is None:
            return None
        lemma = lower(lemma, self.lang).replace("_", "")  # the Dutch list has "toe_wijzen"
        return lemma.replace("ß", "ss") if "ss" in word and is_noun else lemma  # an old spelling

    def is_listed(self, word: str) -> bool:
        """Whether it has a word in normal form, as any part of speech."""
        return bool(self.listed(word, self.capitalises_nouns) or self.listed(word, False))

    def forms(self, lemma: str, stem: str) -> list[str]:
        """Return the forms of a lemma that begin with the stem."""
        if self._step < 0 or not self:
            return []
        key, lines = stem.encode(errors="replace"), self._lines
        start = self._blocks[max(bisect_right(self._first_forms, key) - 1, 0)]
        end = self._blocks[bisect_right(self._first_forms, key + b"\xff")] + 1
        ending, found = b"\t%b\n" % lemma.encode(errors="replace"), []
        while (tab := lines.find(ending, start, end)) >= 0:
            found.append(lines[lines.rindex(_NEWLINE, 0, tab) + 1 : tab].decode())
            start = tab + 1
        return [form for form in found if form.startswith(stem)]

    def sample(self, most: int) -> Iterator[tuple[str, str]]:
        """Up to about so many forms with their lemmas, from all over the alphabet."""
        stride = 1 + self._n_lines // most
        for start, end in zip(self._blocks[::stride], self._blocks[1::stride], strict=False):
            words = self._lines[start + 1 : end][:: self._step].decode().replace("\t", "\n")
            fields = words.split("\n")[:: self._step]
            yield from zip(fields[::2], fields[1::2], strict=True)

    @cached_property
    def backwards(self) -> list[str]:
        """A sample of forms, each spelt backwards and followed by a tab and its lemma.

        It is sorted, so like endings are near. Where nouns have a capital, it has only those.
        """
        is_wanted = str.istitle if self.capitalises_nouns else str.islower
        entries = self.sample(_ANALOGY_FORMS)
        return sorted(f"{form[::-1]}\t{lemma}" for form, lemma in entries if is_wanted(form))

    @cached_property
    def most_noun_forms(self) -> int:
        """A lemma with more forms than this is likely to be a verb."""
        sizes = sorted(Counter(lemma for _, lemma in self.sample(_SAMPLED_FORMS)).values())
        return sizes[int(_NOUN_SHARE * len(sizes))] if sizes else 0

    @cached_property
    def capitalises_nouns(self) -> bool:
        """Whether the language capitalises nouns, judging by whether most forms have a capital."""
        firsts = (form[:: self._step].decode()[:1] for form in self._first_forms)
        return 2 * sum(map(str.isupper, firsts)) > len(self._first_forms)


@lru_cache(maxsize=2)  # those of one language pair
def load_lexicon(lang: str) -> Lexicon:
    """Load simplemma's lexicon for a language. It is empty if simplemma has none."""
    code = base_language(lang)
    file = (
        package_folder("simplemma")
        / "strategies/dictionaries/data"
        / f"{_CODES.get(code, code)}.plzma"
    )
    return Lexicon(lzma.decompress(file.read_bytes()) if file.is_file() else None, lang)
