"""From a catalogue's messages to pairs. The source is English unless something says not."""

import gettext
import re
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, takewhile

from ...lang.codes import UNKNOWN, declared_tag, is_english, recognise, same_language
from ..base import PairFormat
from ..file_languages import Stated
from ..file_names import language_of_catalogue
from ..pairs import LOCKED, UNTRANSLATED, Languages, Segment, further_plural

# In place of a translation, these hold the translators' names.
_CREDITS = "translator-credits", "translator_credits", "Your names", "Your emails"
# Numbers that take the plain singular and plural. With 2, some languages have a dual.
_ONE, _SEVERAL = 1, 3
_ARABIC_FORMS = 6  # zero, one, two, few, many, other


@dataclass
class Message:
    line: int
    sources: list[str] = field(default_factory=list)  # the singular, and perhaps the plural
    targets: list[str] = field(default_factory=list)
    skip: str | None = None


def usual_plural_places(n_forms: int) -> tuple[int, int]:
    """Which forms are the singular and the plural, where no rule is stated."""
    return (1, 3) if n_forms == _ARABIC_FORMS else (0, min(1, n_forms - 1))


def _stated_plural_places(header: dict[str, str]) -> tuple[int, int] | None:
    rule = re.search(r"\bplural *=([^;]+)", header.get("Plural-Forms", ""))
    try:
        form = gettext.c2py(rule[1]) if rule else None
        return (form(_ONE), form(_SEVERAL)) if form else None
    except (ValueError, ArithmeticError, SyntaxError):  # a template has "plural=EXPRESSION"
        return None


def _segments(messages: Iterable[Message], stated: tuple[int, int] | None) -> Iterator[Segment]:
    for message in messages:
        forms = message.targets
        is_stated = stated and min(stated) >= 0 and max(stated) < len(forms)
        places = stated if stated and is_stated else usual_plural_places(len(forms))
        for source, place in zip(
            message.sources if message.sources[0] else (), places, strict=False
        ):
            is_missing = not forms[place].strip() or source in _CREDITS
            skip = UNTRANSLATED if is_missing and message.skip != LOCKED else message.skip
            yield Segment(message.line, source, forms[place], skip=skip)
        if message.sources[1:] and not message.skip:
            others = (x for n, x in enumerate(forms) if n not in places and x.strip())
            yield from (further_plural(message.line, message.sources[1], text) for text in others)


def _source_language(target: str, wanted: Languages, *, in_folder: bool) -> str:
    """That of the msgids, where the catalogue does not say."""
    if wanted.source == UNKNOWN:
        return "en"
    if not same_language(wanted.source, target) or same_language(*wanted):
        return wanted.source
    # The user's source is the catalogue's target. Among others, "en_GB.po" is not from French.
    return (
        "en"
        if in_folder or wanted.target == UNKNOWN or is_english(wanted.target)
        else wanted.target
    )


class Catalogue(PairFormat):
    """A file that translates a program's own messages, whose language it may not state."""

    @abstractmethod
    def declared_languages(self) -> Languages: ...

    def languages(self, wanted: Languages) -> Stated:
        (source, target), in_folder = self.declared_languages(), self.file.in_folder
        target = language_of_catalogue(self.file.path, target, in_folder=in_folder)
        if source == UNKNOWN:
            source = _source_language(target, wanted, in_folder=in_folder)
        return Stated.of_two(source, target)


class GettextCatalogue(Catalogue):
    @abstractmethod
    def messages(self) -> Iterator[Message]: ...

    @cached_property
    def _header(self) -> dict[str, str]:
        entries = takewhile(lambda message: not message.sources[0], self.messages())
        fields = (re.findall(r"^([\w-]+): *(.*)", x.targets[0], re.MULTILINE) for x in entries)
        return dict(chain.from_iterable(fields))

    def declared_languages(self) -> Languages:
        header, file = self._header, self.file
        source, target = (
            declared_tag(header.get(x, "")) for x in ("X-Source-Language", "Language")
        )
        if (
            not target
            and language_of_catalogue(file.path, UNKNOWN, in_folder=file.in_folder) == UNKNOWN
        ):
            target = recognise(header.get("Language-Team", "").partition("<")[0])
        return Languages(source or UNKNOWN, target or UNKNOWN)

    def pairs(self) -> Iterator[Segment]:
        return _segments(self.messages(), _stated_plural_places(self._header))
