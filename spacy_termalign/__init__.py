"""Turn translated text into a bilingual glossary, with word and term alignment for spaCy."""

from .alignment.setting import set_alignment
from .alignment.views import Alignment, Bead, Link
from .components import factories as _factories  # noqa: F401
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
from .jobs import callbacks as _callbacks  # noqa: F401
from .jobs import corpus_reader as _corpus_reader  # noqa: F401
from .jobs.checking import check
from .jobs.dictionary import word_dictionary
from .jobs.documents import read_documents
from .jobs.glossary import Glossary
from .jobs.report import Report
from .jobs.running import align, extract, train
from .jobs.tags import place_tags
from .jobs.termbase import Termbase, extract_termbase
from .reporting import TermalignError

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
