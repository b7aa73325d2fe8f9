"""What is done to the translations of English terms once an aligner has found them."""

from collections.abc import Callable

from ..corpus.corpus import Corpus
from ..lang.codes import is_english
from ..lang.morphology.compounds import Compounds
from .compound_links import split_compounds
from .links import TermLinks
from .noun_edges import end_at_nouns


def refine_translations(corpus: Corpus, k: int, compounds_of: Callable[[], Compounds]) -> None:
    """Cut compounds and mend the ends of the translations of side k's terms, in place.

    Both steps rely on tags and on compounds that end in their head, so only English terms get them.
    compounds_of: Gives the other language's word list, which is loaded only if it is needed.
    """
    side = corpus.sides[k]
    if side.translations is not None and side.is_tagged and is_english(side.lang):
        links, compounds = TermLinks.of(corpus, k), compounds_of()
        if compounds.lexicon.capitalises_nouns:
            links = end_at_nouns(links)
        side.translations = split_compounds(links, compounds).translations
