"""Projecting any spans through the links of an aligned pair, which needs no model.

The HMM's contiguous decoder runs on the posteriors that the aligner left, as it does for terms.
Where there are none, as for links from elsewhere, the word links stand in for them.
"""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from ..corpus.corpus import Corpus, Posteriors
from ..lang.compounds import Compounds
from ..lang.lexicon import load_lexicon
from ..numeric.arrays import Ragged, Records
from ..terms.refining import refine_translations
from .hmm.decoders import translate_spans
from .hmm.jumps import usual_jumps
from .words.soft_links import SOFT_LINK

# How much likelier than chance a linked word is. Only its order of size matters.
_LINKED_RATIO = 100.0


def _from_links(corpus: Corpus) -> Posteriors:
    links = corpus.links
    assert links is not None
    rows = np.empty(len(links.rows), SOFT_LINK)
    rows["source"], rows["target"] = links.rows["source"], links.rows["target"]
    rows["forward"] = rows["backward"] = links.rows["score"]
    rows["forward_ratio"] = rows["backward_ratio"] = _LINKED_RATIO * links.rows["score"]
    source, target = (int(side.widths[side.tokens.rows].sum()) + 1 for side in corpus.sides)
    fillers = [side.is_filler[side.tokens.rows] for side in corpus.sides]
    return Posteriors(Ragged(links.offsets, rows), fillers, usual_jumps(), target / source, 1.0)


@lru_cache(maxsize=1)
def _compounds(lang: str) -> Compounds:
    """By the lexicon alone, since the model's own words are not at hand."""
    return Compounds(lang, load_lexicon(lang), {})


def project_spans(corpus: Corpus, side: int, spans: Ragged) -> Records:
    """A TRANSLATION for each SPAN of one side (0 or 1) of an aligned corpus."""
    posteriors = corpus.posteriors or _from_links(corpus)
    found = translate_spans(corpus, posteriors, side, spans)
    found["score"] *= posteriors.trust
    sides = list(corpus.sides)
    sides[side] = replace(
        sides[side], units={"terms": spans}, translations=Ragged(spans.offsets, found)
    )
    as_terms = Corpus(sides[0], sides[1], links=corpus.links)
    refine_translations(as_terms, side, partial(_compounds, sides[1 - side].lang))
    refined = sides[side].translations
    assert refined is not None
    return refined.rows
