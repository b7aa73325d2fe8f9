"""The distinct words of a text, or of a partition of it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property, partial, wraps
from itertools import repeat
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar, cast

import numpy as np
from spacy.strings import hash_string  # type: ignore[attr-defined]

from ..lang.casing import normal_form
from ..numeric.arrays import Bools, Doubles, Ints, Longs, Records
from ..numeric.counts import Counts, as_labels

Words = TypeVar("Words", bound="WordTypes")
Column = TypeVar("Column", bound=Records)
Arguments = ParamSpec("Arguments")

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


def per_word(
    function: Callable[Concatenate[Words, Arguments], Column],
) -> Callable[Concatenate[Words, Arguments], Column]:
    """Decorate a function that gives a row for each word, so that it reads each word only once.

    A partition takes its rows from the result for the whole text's `Vocabulary`. The further
    arguments must be hashable, and the caller must not change the result.
    """

    @wraps(function)
    def cached(words: Any, *arguments: Any) -> Any:
        if (column := words.columns.get(key := (function, arguments))) is None:
            if words.table is None:
                column = cast(Any, function)(words, *arguments)
            else:
                column = cached(words.table, *arguments)[words.table_rows]
            words.columns[key] = column
        return column

    return cast(Any, cached)  # type: ignore[no-any-return]


class WordTypes:
    """Distinct words. Each list or array that it gives has an item for each of them.

    table, table_rows: For a partition, the whole text's words and where these are among them.
    """

    lang: str
    words: list[Word]
    table: "Vocabulary | None" = None
    table_rows: Longs

    @cached_property
    def columns(self) -> dict[object, Any]:
        return {}

    @cached_property
    def forms(self) -> list[str]:
        """The normal form of each word."""
        if self.table is not None:
            return list(map(self.table.forms.__getitem__, self.table_rows.tolist()))
        forms = ((word.text, normal_form(word.text, self.lang)) for word in self.words)
        return [text if text == form else form for text, form in forms]  # one string, not two

    @property
    @per_word
    def form_ids(self) -> Longs:
        return string_ids(self.forms)

    @property
    @per_word
    def text_ids(self) -> Longs:
        return string_ids(word.text for word in self.words)

    @property
    def is_tagged(self) -> bool:
        return not self.has_tag("").all()

    @per_word
    def test_texts(self, test: Callable[[str], object]) -> Bools:
        """Return whether each word's text passes a test, which is the key of the cached result."""
        return np.array([bool(test(word.text)) for word in self.words], bool)

    @property
    def is_lower(self) -> Bools:
        return self.test_texts(str.islower)

    @property
    def is_title(self) -> Bools:
        """Words of several letters that have a capital only at their start."""
        return self.test_texts(str.istitle) & (self.widths > 1)

    @property
    def is_mark(self) -> Bools:
        """Words without a letter or a digit."""
        return ~self.test_texts(has_letter_or_digit)

    @property
    @per_word
    def is_stop(self) -> Bools:
        return np.array([word.is_stop for word in self.words], bool)

    @cached_property
    def is_filler(self) -> Bools:
        """Words that may stand inside a term but seldom at its edge, like "de", "-" and "l"."""
        return np.asarray(self.is_stop | (self.is_lower & (self.widths == 1)) | self.is_mark)

    @cached_property
    def is_content(self) -> Bools:
        """Words with a lexical tag; in a language without tags, those that are no fillers."""
        return np.where(self.has_tag(""), ~self.is_filler, self.has_tag(*_CONTENT_TAGS))

    @property
    @per_word
    def widths(self) -> Ints:
        """The number of characters in each word."""
        return np.array([len(word.text) for word in self.words], np.int32)

    @per_word
    def has_tag(self, *tags: str) -> Bools:
        """Return whether each word has one of these parts of speech."""
        return np.array([word.tag in tags for word in self.words], bool)

    @per_word
    def has_feature(self, *features: str) -> Bools:
        """Return whether each word's morphology contains one of these strings."""
        morphs = [word.morph for word in self.words]
        wanted = {morph for morph in set(morphs) if any(x in morph for x in features)}
        return np.array([morph in wanted for morph in morphs], bool)

    @per_word
    def has_form(self, forms: Collection[str]) -> Bools:
        """Return whether each word has one of these normal forms."""
        return np.fromiter(map(frozenset(forms).__contains__, self.forms), bool)

    @per_word
    def has_ending(self, *endings: str) -> Bools:
        """Return whether each word's normal form has one of these endings."""
        return np.array([form.endswith(endings) for form in self.forms], bool)

    def look_up(self, by_form: Mapping[str, float]) -> Doubles:
        """Return the value of each word's normal form, or 0 where it has none."""
        return np.fromiter(map(by_form.get, self.forms, repeat(0.0)), float, len(self.words))


class Vocabulary(WordTypes):
    """The word table: all words of one side of a text, in the order of their `hashes`.

    counted: The sum of `Side.count_words`.
    counts: How often each word occurs.
    """

    def __init__(self, lang: str, counted: Counts) -> None:
        self.lang, (self.hashes, self.counts, labels) = lang, counted
        self.words = list(map(partial(tuple.__new__, Word), labels))

    def __reduce__(self) -> tuple[type, tuple[str, Counts]]:
        labels = as_labels(map(tuple, self.words))
        return Vocabulary, (self.lang, Counts(self.hashes, self.counts, labels))

    def by_frequency(self, *tags: str) -> list[tuple[Word, str]]:
        """Return the words that have one of the tags with their normal forms, the rarest first."""
        rows = np.flatnonzero(self.has_tag(*tags)).tolist()
        ordered = sorted((self.counts.item(n), self.words[n], self.forms[n]) for n in rows)
        return [(word, form) for _, word, form in ordered]

    def by_text(self, counts: Counts) -> dict[str, float]:
        """Return the sums that are not 0, by word. counts: Keyed by `text_ids`."""
        sums = zip(self.words, counts.get(self.text_ids).tolist(), strict=True)
        return {word.text: n for word, n in sums if n}

    def tag_shares(self, *tags: str) -> dict[str, float]:
        """For each form that ever has one of the tags, the share of its uses that do."""
        forms = numbered(self.forms)
        totals = np.bincount(forms, self.counts).clip(min=1)
        shares = (np.bincount(forms, self.counts * self.has_tag(*tags)) / totals)[forms].tolist()
        return {form: share for form, share in zip(self.forms, shares, strict=True) if share}
