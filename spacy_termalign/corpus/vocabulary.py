"""The distinct words of a text, or of a partition of it."""

import pickle
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import repeat
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from spacy.strings import hash_string  # type: ignore[attr-defined]

from ..lang.casing import normal_form
from ..numeric.arrays import Bools, Doubles, Ints, Longs

_CONTENT_TAGS = "NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "X"


class Word(NamedTuple):
    """A token as features see it. What no pipeline has set is empty.

    tag: The universal part of speech.
    role: The label of its dependency.
    morph: Its features, as in "Number=Sing|VerbForm=Fin".
    """

    text: str
    tag: str = ""
    lemma: str = ""
    is_stop: bool = False
    role: str = ""
    morph: str = ""


def has_letter_or_digit(text: str) -> bool:
    return any(map(str.isalnum, text))


class Numbering(dict[str, int]):
    """Gives each new key the next number."""

    def __missing__(self, key: str) -> int:
        self[key] = number = len(self)
        return number


def string_ids(texts: Iterable[str]) -> Longs:
    """A hash of 63 bits for each. It is the same in every partition, without any agreement."""
    return (np.fromiter(map(hash_string, texts), np.uint64) >> 1).astype(np.int64)


def numbered(keys: Iterable[str]) -> Longs:
    """Number the keys from 0 in order of appearance, so that equal keys get equal numbers."""
    return np.fromiter(map(Numbering().__getitem__, keys), np.int64)


@dataclass
class WordTypes:
    """Distinct words. Each list or array that a property gives has an item for each of them."""

    lang: str
    words: list[Word]

    def __getstate__(self) -> dict[str, Any]:
        """The strings are pickled apart, since most passes need those of one side at most."""
        state = dict(vars(self))
        if "words" in state:  # columns take a quarter of the time of rows
            strings = list(zip(*state.pop("words"), strict=True)), state.pop("forms", None)
            state["_strings"] = pickle.dumps(strings, pickle.HIGHEST_PROTOCOL)
        return state

    if not TYPE_CHECKING:  # which would then allow any attribute

        def __getattr__(self, name: str) -> list[Word]:
            if name != "words" or "_strings" not in vars(self):
                raise AttributeError(name)
            columns, forms = pickle.loads(vars(self).pop("_strings"))
            self.words = list(map(partial(tuple.__new__, Word), zip(*columns, strict=True)))
            if forms is not None:
                self.forms = forms
            return self.words

    @cached_property
    def forms(self) -> list[str]:
        """The normal form of each word."""
        words = self.words  # unpickling them may bring their forms too
        if known := vars(self).get("forms"):
            return list(known)
        forms = ((word.text, normal_form(word.text, self.lang)) for word in words)
        return [text if text == form else form for text, form in forms]  # one string, not two

    @cached_property
    def form_ids(self) -> Longs:
        return string_ids(self.forms)

    @property
    def is_tagged(self) -> bool:
        return any(self._tags[0])

    @cached_property
    def is_lower(self) -> Bools:
        return np.array([word.text.islower() for word in self.words], bool)

    @cached_property
    def is_title(self) -> Bools:
        """Words of several letters that have a capital only at their start."""
        return np.array([word.text.istitle() and len(word.text) > 1 for word in self.words], bool)

    @cached_property
    def is_filler(self) -> Bools:
        """Words that may stand inside a term but seldom at its edge, like "de", "-" and "l"."""
        is_small = [w.is_stop or (len(w.text) == 1 and w.text.islower()) for w in self.words]
        return np.asarray(np.array(is_small, bool) | self.is_mark)

    @cached_property
    def is_content(self) -> Bools:
        """Words with a lexical tag; in a language without tags, those that are no fillers."""
        return np.where(self.has_tag(""), ~self.is_filler, self.has_tag(*_CONTENT_TAGS))

    @cached_property
    def widths(self) -> Ints:
        """The number of characters in each word."""
        return np.array([len(word.text) for word in self.words], np.int32)

    @cached_property
    def is_mark(self) -> Bools:
        """Words without a letter or a digit."""
        return ~np.fromiter(
            (has_letter_or_digit(w.text) for w in self.words), bool, len(self.words)
        )

    @cached_property
    def _tags(self) -> tuple[list[str], Ints]:
        """The distinct tags, and the number of each word's."""
        index = Numbering()
        numbers = np.array([index[word.tag] for word in self.words], np.int32)
        return list(index), numbers

    def has_tag(self, *tags: str) -> Bools:
        """Return whether each word has one of these parts of speech."""
        distinct, numbers = self._tags
        return np.array([tag in tags for tag in distinct], bool)[numbers]

    def prepare(self) -> None:
        """Work out what most passes need, so that it is stored with the words."""
        for name in ("form_ids", "widths", "is_filler", "is_content", "is_lower"):
            getattr(self, name)

    def look_up(self, by_form: Mapping[str, float]) -> Doubles:
        """Return the value of each word's normal form, or 0 where it has none."""
        return np.fromiter(map(by_form.get, self.forms, repeat(0.0)), float, len(self.words))


@dataclass
class Vocabulary(WordTypes):
    """Words with how often each occurs."""

    counts: Longs

    @classmethod
    def add_up(cls, parts: Sequence["Vocabulary"]) -> "Vocabulary":
        index: dict[Word, int] = {}
        places = [np.array([index.setdefault(w, len(index)) for w in p.words], int) for p in parts]
        counts = np.zeros(len(index), np.int64)
        for part, own in zip(parts, places, strict=True):
            np.add.at(counts, own, part.counts)
        return cls(parts[0].lang, list(index), counts)

    def tag_shares(self, *tags: str) -> dict[str, float]:
        """For each form that ever has one of the tags, the share of its uses that do."""
        forms = numbered(self.forms)
        totals = np.bincount(forms, self.counts).clip(min=1)
        shares = (np.bincount(forms, self.counts * self.has_tag(*tags)) / totals)[forms].tolist()
        return {form: share for form, share in zip(self.forms, shares, strict=True) if share}
