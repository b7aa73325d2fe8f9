"""English lemmas, by the WordNet lists and rules of spacy-lookups-data."""

from .english import listed_words, word_table

_LISTED_TAGS = ("NOUN", "ADJ", "ADV", "VERB")
_BASE_FEATURES = ("Number=Sing", "VerbForm=Inf", "Degree=Pos", "Mood=Imp")


def _candidates(word: str, tag: str) -> list[str]:
    rules = word_table("lemma_rules").get(tag, ())
    stripped = (word.removesuffix(old) + new for old, new in rules if word.endswith(old))
    return list(filter(None, stripped))


def _listed_lemma(word: str, tag: str) -> str | None:
    """The lemma of an inflected word, if the lists know it."""
    irregular = word_table("lemma_exc").get(tag, {}).get(word)
    regular = (lemma for lemma in _candidates(word, tag) if lemma in listed_words(tag))
    # Of "ax" and "axis" for "axes", the more special one is the term.
    return irregular[-1] if irregular else next(regular, None)


def can_be(word: str, tag: str) -> bool:
    """Return whether the lists have a word, or its lemma, under a universal tag."""
    return word in listed_words(tag) or _listed_lemma(word, tag) is not None


def lemmatize(text: str, tag: str, morph: str) -> str:
    """Return the lemma of an English word, given its universal tag and morphology."""
    word = text.lower()
    is_base = any(feature in morph for feature in _BASE_FEATURES)
    if tag in ("NOUN", "PROPN") and len(text) > 2 and text[-1] == "s" and text[:-1].isupper():
        return text[:-1]  # "CRLs"
    if tag == "PROPN":
        # Most plural "names" are nouns in a heading.
        lemma = lemmatize(word, "NOUN", morph)
        return text[: len(lemma)] if word.startswith(lemma) else lemma.capitalize()
    if tag in ("AUX", "VERB"):
        tag, is_base = "VERB", "Tense=Past" not in morph and word in listed_words("VERB")
    if tag == "NOUN" and word.endswith("s") and word not in listed_words("NOUN"):
        is_base = is_base and not _listed_lemma(word, tag)  # "discs" is plural, whatever its tag
    if is_base or tag not in _LISTED_TAGS:
        return word
    if listed := _listed_lemma(word, tag):
        return listed
    if word in listed_words(tag):
        return word
    # For an unlisted word, such as "coronaviruses", the rule with the longest ending fits best.
    guesses = _candidates(word, tag)
    if tag == "NOUN" and word.endswith(("sses", "uses", "xes", "ches", "shes", "ies")):
        return min(guesses, key=len)
    return guesses[0] if guesses else word


def guess_morph(form: str, tag: str) -> str:
    """Return the morphology of a word that is given another tag than the tagger's."""
    if tag == "NOUN":
        is_plural = form.endswith("s") and not form.endswith(("ss", "us", "is"))
        return "Number=Plur" if is_plural else "Number=Sing"
    if tag == "VERB" and form in listed_words("VERB"):
        return "Mood=Imp|VerbForm=Fin"
    if tag == "VERB" and form.endswith("s"):
        return "Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin"
    return "Degree=Pos" if tag == "ADJ" else ""
