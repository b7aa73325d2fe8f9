"""Reading TBX termbases, of version 2 or 3."""

from collections.abc import Iterator

from ...lang.codes import recognise
from ..multilingual import Unit, language_tag, paired
from ..pairs import Contents, Languages
from ..text.decoding import TextFile
from .elements import XML_LANG, elements, text_of
from .term_status import is_forbidden, is_preferred, is_untranslatable


def read_tbx(file: TextFile, wanted: Languages) -> Contents:
    defaults = set()

    def units() -> Iterator[Unit]:
        for concept in elements(file, "termEntry", "conceptEntry"):
            defaults.add(concept.getroottree().getroot().get(XML_LANG, ""))
            texts: dict[str, list[str]] = {}
            forbidden: set[tuple[str, str]] = set()
            for part in concept.iterchildren("{*}langSet", "{*}langSec"):
                tag = language_tag(part.get(XML_LANG) or part.get("lang"))
                terms = sorted(part.iter("{*}term"), key=lambda term: not is_preferred(term))
                texts.setdefault(tag, []).extend(text_of(file, term) for term in terms)
                forbidden.update((tag, text_of(file, x)) for x in terms if is_forbidden(x))
            if is_untranslatable(concept):
                written = next((terms for terms in texts.values() if any(terms)), [])
                texts = {tag: terms if any(terms) else written for tag, terms in texts.items()}
            yield Unit(concept.sourceline, texts, id=concept.get("id"), forbidden=forbidden)

    return paired(file.path, units(), wanted, lambda: recognise(defaults.pop()))
