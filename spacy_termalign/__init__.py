"""Turn translated text into a bilingual glossary, with word and term alignment for spaCy."""

from importlib import import_module
from typing import TYPE_CHECKING

from .components import extensions as _extensions  # noqa: F401
from .components import factories as _factories  # noqa: F401

__all__ = [
    "Alignment",
    "Bead",
    "DoubtfulPair",
    "Entry",
    "Finding",
    "Glossary",
    "Link",
    "Pairs",
    "Report",
    "TermAccuracy",
    "TermalignError",
    "Termbase",
    "Word",
    "WordPair",
    "align",
    "blank",
    "check",
    "extract",
    "extract_termbase",
    "pair_docs",
    "place_tags",
    "read",
    "read_documents",
    "read_keywords",
    "render",
    "set_alignment",
    "set_threads",
    "train",
    "word_dictionary",
]

# Every spaCy pipeline in the environment imports this package, so each name loads on first use.
_NAMES_BY_MODULE = {
    "alignment.setting": "set_alignment",
    "alignment.views": "Alignment Bead Link",
    "components.building": "blank",
    "components.pipeline": "pair_docs",
    "corpus.vocabulary": "Word",
    "display.docs": "render",
    "execution.threads": "set_threads",
    "formats.keywords": "read_keywords",
    "formats.pairs": "Pairs",
    "formats.reading": "read",
    "glossary.findings": "DoubtfulPair Finding TermAccuracy",
    "glossary.records": "Entry WordPair",
    "jobs.checking": "check",
    "jobs.dictionary": "word_dictionary",
    "jobs.documents": "read_documents",
    "jobs.glossary": "Glossary",
    "jobs.report": "Report",
    "jobs.running": "align extract train",
    "jobs.tags": "place_tags",
    "jobs.termbase": "Termbase extract_termbase",
    "reporting": "TermalignError",
}

if TYPE_CHECKING:
    from .alignment.setting import set_alignment
    from .alignment.views import Alignment, Bead, Link
    from .components.building import blank
    from .components.pipeline import pair_docs
    from .corpus.vocabulary import Word
    from .display.docs import render
    from .execution.threads import set_threads
    from .formats.keywords import read_keywords
    from .formats.pairs import Pairs
    from .formats.reading import read
    from .glossary.findings import DoubtfulPair, Finding, TermAccuracy
    from .glossary.records import Entry, WordPair
    from .jobs.checking import check
    from .jobs.dictionary import word_dictionary
    from .jobs.documents import read_documents
    from .jobs.glossary import Glossary
    from .jobs.report import Report
    from .jobs.running import align, extract, train
    from .jobs.tags import place_tags
    from .jobs.termbase import Termbase, extract_termbase
    from .reporting import TermalignError
else:

    def __getattr__(name):
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                return getattr(import_module(f".{module}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
