"""Reading one source with its translations into several languages, a language at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..lang.codes import UNKNOWN, is_english, is_registered, normal_tag, same_language
from ..lang.variants import is_equivalent
from ..reporting import TermalignError, listing, logger
from .base import Input
from .file_languages import OPEN
from .inputs import FORMATS, inputs_of
from .pairs import (
    Languages,
    NothingTranslatedError,
    NoTranslationError,
    OtherLanguageError,
    Pairs,
)
from .reading import read_inputs
from .text.decoding import TextFile


class _Surveyed(NamedTuple):
    """An input, with the languages that it names and the one that it takes for its source."""

    input: Input
    tags: list[str]
    source: str | None


def _survey(given: Input, source_lang: str) -> _Surveyed:
    tags, source = given.languages(Languages(source_lang))
    if source == OPEN.source and source_lang != UNKNOWN:
        tags, source = [source_lang, *tags], source_lang
    tags = [tag for tag in tags if tag not in (UNKNOWN, *OPEN)]
    if len(tags) < 2 and (named := given.named_languages):
        return _Surveyed(given, list(named), named.source)
    return _Surveyed(given, tags, source if source in tags else None)


def _survey_all(inputs: Iterator[Input], source_lang: str) -> Iterator[_Surveyed]:
    for given in inputs:
        try:
            surveyed = _survey(given, source_lang)
        except (NoTranslationError, OtherLanguageError) as error:
            logger.warning(f"Left out {error}")
            continue
        if len(surveyed.tags) > 1:
            yield surveyed
        elif given.file.in_folder:
            logger.warning(f"Left out {given.name}: it names no target language.")
        else:
            raise TermalignError(
                f"{given.name}: it doesn't say which languages it has, so it can't be one of "
                "several. Name them in its header, or in its name, as in memory.en-de.tsv."
            )


def _usual_source(inputs: Sequence[_Surveyed]) -> str:
    stated = Counter(x.source for x in inputs if x.source)
    english = (tag for x in inputs for tag in x.tags if is_english(tag))
    if source := next(iter(dict(stated.most_common(1))), None) or next(english, None):
        return source
    raise TermalignError("The input doesn't say which language is its source. Name it with -s.")


def _all_targets(inputs: Sequence[_Surveyed], source: str) -> list[str]:
    """List the input's target languages, without pseudo-translations or the source's variants.

    Those variants mostly copy the source.
    """
    targets: list[str] = []
    tags = sorted({tag for x in inputs for tag in x.tags if not is_equivalent(tag, source)})
    unfit = [tag for tag in tags if same_language(tag, source) or not is_registered(tag)]
    for tag in tags:
        if tag not in unfit and not any(map(partial(is_equivalent, tag), targets)):
            targets.append(tag)
    if unfit:
        logger.info(f"Left out {listing(unfit)}, which -t can name if it is wanted.")
    return targets


class ManyLanguages:
    """An input with several target languages.

    Iterating gives the `Pairs` of each in turn, and may be done more than once.

    target_langs: None for all that the input has.
    """

    def __init__(
        self,
        paths: Sequence[str | Path],
        source_lang: str | None,
        target_langs: Sequence[str] | None,
        encoding: str | None = None,
        *,
        located: bool = False,
    ) -> None:
        if not paths:
            raise TermalignError(f"Name a file to read: {FORMATS}.")
        if isinstance(target_langs, str):
            raise TermalignError(f"target_langs must be a list, such as [{target_langs!r}].")
        named = None if target_langs is None else list(dict.fromkeys(map(normal_tag, target_langs)))
        asked = Languages(normal_tag(source_lang) if source_lang else UNKNOWN)
        files = (TextFile(Path(path), encoding, asked) for path in paths)
        self._inputs = list(_survey_all(inputs_of(files, asked), asked.source))
        if not self._inputs:
            raise NothingTranslatedError("The input holds no translation.")
        self._located, self._is_named = located, named is not None
        self.source_lang = asked.source if source_lang else _usual_source(self._inputs)
        self.target_langs = _all_targets(self._inputs, self.source_lang) if named is None else named
        found = ", ".join(sorted({tag for x in self._inputs for tag in x.tags}))
        for lang in self.source_lang, *self.target_langs:
            if not self._inputs_with(lang):
                raise TermalignError(f"There is no {lang} text. The input has {found}.")
        if not self.target_langs or self.source_lang in self.target_langs:
            raise TermalignError(
                f"Name target languages other than the source, {self.source_lang}. "
                f"The input has {found}."
            )

    def _inputs_with(self, *langs: str) -> list[Input]:
        def has(surveyed: _Surveyed, lang: str) -> bool:
            # Where all are read, "pt" and "pt-PT" each have their own turn.
            is_exact = not self._is_named and lang != self.source_lang
            matches = is_equivalent if is_exact else same_language
            return any(matches(lang, tag) for tag in surveyed.tags)

        return [x.input for x in self._inputs if all(has(x, lang) for lang in langs)]

    def _read(self, target: str) -> Pairs:
        asked = Languages(self.source_lang, target)
        if not (inputs := self._inputs_with(*asked)):
            raise OtherLanguageError(f"No file has both {self.source_lang} and {target}.")
        pairs = read_inputs(inputs, asked, verbatim=False, located=self._located)
        pairs.source_lang, pairs.target_lang = asked
        return pairs

    def __iter__(self) -> Iterator[Pairs]:
        n_read = 0
        for target in self.target_langs:
            try:
                yield self._read(target)
                n_read += 1
            except (NoTranslationError, OtherLanguageError) as error:
                if self._is_named:
                    raise
                logger.warning(f"Left out {target}: {error}")
        if not n_read:
            raise NothingTranslatedError("The input holds no translation.")
