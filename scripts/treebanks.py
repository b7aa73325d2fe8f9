"""Training examples for morphology, derived by rule from Universal Dependencies treebanks."""

import gzip
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spacy_termalign.lang.casing import normal_form
from spacy_termalign.lang.endings import Change, change_between, changed
from spacy_termalign.lang.grammar import grammar_of
from spacy_termalign.lang.lexicon import load_lexicon
from spacy_termalign.lang.phrases import Phrase

LONGEST_PHRASE = 4  # tokens
LANGUAGES = {"no": "nb", "sr": "hr"}
POS = {"NOUN": "NOUN", "ADJ": "ADJ", "VERB": "VERB", "AUX": "VERB"}
POS |= dict.fromkeys(["ADP", "ADV", "CCONJ", "DET", "PART", "PRON", "SCONJ"], "OTHER")
GENDERS = {"Masc": "masculine", "Fem": "feminine", "Neut": "neuter", "Com": "common"}
DEPENDENTS = "amod", "nmod", "compound", "flat", "appos", "acl"
PSEUDO_COUNT = 2.0


class Token(NamedTuple):
    text: str
    form: str
    lemma: str
    upos: str
    features: dict[str, str]
    head: int
    relation: str
    space: str


class PhraseExample(NamedTuple):
    """A noun phrase with its dictionary form.

    marked: The words that agree with the head, and the head if it keeps a marker.
    """

    phrase: Phrase
    cited: tuple[str, ...]
    head: int
    lemma: str
    gender: str
    marked: frozenset[int]


class Examples(NamedTuple):
    """words: How often each (form, part of speech, lemma) occurs. genders: Each (lemma, gender)."""

    words: Counter[tuple[str, str, str]]
    genders: Counter[tuple[str, str]]
    phrases: list[PhraseExample]


def sentences(path: Path, lang: str) -> Iterator[list[Token]]:
    with gzip.open(path, "rt", encoding="utf8") if path.suffix == ".gz" else path.open() as file:
        blocks = file.read().split("\n\n")
    for block in blocks:
        tokens = []
        for row in (line.split("\t") for line in block.splitlines() if re.match(r"\d+\t", line)):
            form, lemma = (normal_form(x, lang) for x in (row[1], re.sub("[#_]", "", row[2])))
            features = dict(x.split("=") for x in row[5].split("|") if "=" in x)
            if row[3] in ("NOUN", "ADJ") and features.get("Polarity") == "Neg":
                lemma = form[: max(form.find(lemma[:3]), 0)] + lemma  # the negation stays
            lemma = lemma.replace("ß", "ss") if "ss" in form and row[3] != "VERB" else lemma
            # Some treebanks leave a form that their lemmatizer did not know.
            if lemma == form and row[3] in ("NOUN", "ADJ") and features.get("Number") == "Plur":
                lemma = load_lexicon(lang).listed(form, row[3] == "NOUN") or lemma
            space = "" if "SpaceAfter=No" in row[9] else " "
            tokens.append(
                Token(row[1], form, lemma, row[3], features, int(row[6]) - 1, row[7], space)
            )
        yield tokens


class Analogy:
    """Changes a word like the examples that share the most of its ending."""

    def __init__(self) -> None:
        self._changes: defaultdict[tuple[str, str], Counter[Change]] = defaultdict(Counter)

    def add(self, word: str, result: str, gender: str) -> None:
        change = change_between(word, result)
        for n in range(len(word) - len(change[0]) + 1):
            self._changes[word[n:], gender][change] += 1

    def apply(self, word: str, gender: str) -> str | None:
        """Interpolate the changes of each ending with those of the next shorter one."""
        shares = Counter[Change]()
        for n in reversed(range(len(word) + 1)):
            seen = self._changes.get((word[n:], gender), Counter())
            total = seen.total() + PSEUDO_COUNT
            shares = Counter(
                {x: (seen[x] + PSEUDO_COUNT * shares[x]) / total for x in shares | seen}
            )
        return changed(word, shares.most_common(1)[0][0]) if shares else None


def is_plural(token: Token) -> bool:
    return token.features.get("Number") == "Plur"


def is_nominative_singular(noun: Token) -> bool:
    return noun.features.get("Number", "Sing") == "Sing" and "Nom" in noun.features.get(
        "Case", "Nom"
    )


def is_attribute(token: Token, tokens: list[Token]) -> bool:
    """Whether a token is an adjective or a participle that agrees with a noun."""
    is_participle = token.upos == "VERB" and token.features.get("VerbForm") == "Part"
    is_dependent = token.relation.startswith(("amod", "acl")) and token.relation != "acl:relcl"
    return (
        (token.upos == "ADJ" or is_participle)
        and is_dependent
        and tokens[token.head].upos == "NOUN"
    )


def is_plain_adjective(token: Token) -> bool:
    is_positive = token.features.get("Degree", "Pos") == "Pos"
    is_participle = token.upos == "VERB" or "VerbForm" in token.features
    return is_positive and not is_participle and token.form[:2] == token.lemma[:2]


def is_definite(token: Token) -> bool:
    is_genitive_name = token.upos == "PROPN" and token.features.get("Case") == "Gen"
    is_determiner = token.upos == "DET" or "Poss" in token.features
    return is_genitive_name or (is_determiner and token.features.get("Definite") != "Ind")


class Agreement:
    """Gives an adjective the form that it has beside a noun in its dictionary form."""

    def __init__(self, text: list[list[Token]], lang: str) -> None:
        self._lexicon, self._order = load_lexicon(lang), grammar_of(lang).word_order
        self._forms = {token.form for tokens in text for token in tokens}
        # A plural may show no gender, as in Dutch, or another one, as in Romanian.
        self._genders = {
            x.lemma: GENDERS[x.features["Gender"]]
            for tokens in text
            for x in tokens
            if x.upos == "NOUN" and x.features.get("Gender") in GENDERS and not is_plural(x)
        }
        self._trusts_plurals = lang != "ro"
        attributes = [(x, n) for x in text for n in range(len(x)) if is_attribute(x[n], x)]
        # Such as "Berliner", which is its own lemma even beside a plural.
        self._invariant = {
            token.form
            for token, noun in ((x[n], x[x[n].head]) for x, n in attributes)
            if token.form == token.lemma
            and (is_plural(noun) or (lang == "de" and token.text.istitle()))
        }
        self._from_lemma, self._from_form, adjectives = Analogy(), Analogy(), set()
        for tokens, n in attributes:
            token, kind = tokens[n], self._kind(tokens, n)
            if is_plain_adjective(token) and token.form not in self._invariant:
                adjectives.add((token.form, token.lemma, kind))
                if self._is_cited(tokens, n):
                    for key in {kind, self.gender(tokens[token.head])}:
                        self._from_lemma.add(token.lemma, token.form, key)
        for form, lemma, kind in sorted(adjectives):
            self._from_form.add(form, lemma, "lemma")
            if cited := self._from_lemma.apply(lemma, kind):
                self._from_form.add(form, cited, kind)

    def gender(self, noun: Token) -> str:
        own = GENDERS.get(noun.features.get("Gender", ""), "")
        if not is_plural(noun):
            return own
        return self._genders.get(noun.lemma, own if self._trusts_plurals else "")

    def _kind(self, tokens: list[Token], n: int) -> str:
        """Where only adjectives mark definiteness, as in Latvian, the phrase is cited with it."""
        noun = tokens[tokens[n].head]
        is_own = "Definite" not in noun.features and self._order != "germanic"
        return self.gender(noun) + (tokens[n].features.get("Definite", "") if is_own else "")

    def _is_cited(self, tokens: list[Token], n: int) -> bool:
        """Whether an adjective stands as in a dictionary. A Germanic definite one does not."""
        noun, before = tokens[tokens[n].head], tokens[max(n - 4, 0) : n]
        is_weak = tokens[n].features.get("Definite") == "Def" or any(map(is_definite, before))
        is_plain = noun.form == noun.lemma and is_nominative_singular(noun)
        return is_plain and not (is_weak and self._order == "germanic")

    def form(self, tokens: list[Token], n: int) -> str | None:
        """Return the form of an attribute, or None if it is in doubt."""
        token, kind = tokens[n], self._kind(tokens, n)
        never_agrees = token.form in self._invariant or self._order in ("en", "possessive")
        if never_agrees or self._is_cited(tokens, n):
            return token.form
        if self._genders and not self.gender(tokens[token.head]):
            return None
        # A participle's lemma is a verb, so it changes like the adjectives that end alike.
        if is_plain_adjective(token):
            form = self._from_lemma.apply(token.lemma, kind)
        else:
            form = self._from_form.apply(token.form, kind)
        is_word = form and (form in self._forms or self._lexicon.is_listed(form))
        return form if is_word or not self._lexicon.is_listed(token.form) else None

    def participle_lemma(self, token: Token) -> str:
        is_inflected = self._order not in ("en", "possessive")
        return (is_inflected and self._from_form.apply(token.form, "lemma")) or token.form


def cited_head(noun: Token, dependents: list[Token]) -> tuple[str | None, bool]:
    """Return the form in which a head is cited, or None, and whether that keeps a marker."""
    features, is_bound = noun.features, any(x.upos in ("NOUN", "PROPN") for x in dependents)
    is_possessed = features.get("Person[psor]") == "3" and "Case" in features
    is_possessed &= any(x.relation in ("nmod:poss", "compound") for x in dependents)
    has_genitive = any(x.features.get("Case") == "Dat,Gen" for x in dependents)
    if not (is_bound and (is_possessed or has_genitive or features.get("Definite") == "Cons")):
        return noun.lemma, False
    if is_nominative_singular(noun):
        return noun.form, True
    # In Turkish, a case ending follows the possessive's vowel.
    marked = re.match(rf".{{{len(noun.lemma)}}}s?[ıiuü]", noun.form) if is_possessed else None
    return marked and marked[0], True


def phrase_example(
    tokens: list[Token], span: range, head: int, agreement: Agreement, lang: str
) -> PhraseExample | None:
    noun, gender = tokens[head], agreement.gender(tokens[head])
    dependents = [tokens[n] for n in span if tokens[n].head == head]
    if any(not x.relation.startswith(DEPENDENTS) for x in dependents):
        return None
    has_preposition = any(tokens[n].upos == "ADP" for n in span)
    cited, marked, place = list[str](), set[int](), 0
    for n in span:
        token, is_marked = tokens[n], tokens[n].head == head and is_attribute(tokens[n], tokens)
        form = agreement.form(tokens, n) if is_marked else token.form
        if n == head:
            form, is_marked = cited_head(noun, [] if has_preposition else dependents)
        old, new = (Phrase.of(x or "", lang).forms for x in (token.form, form))
        if len(old) != len(new):
            return None
        # Of a hyphenated word, the part that changes stands for all.
        own = next((k for k in range(len(old)) if old[k] != new[k]), len(old) - 1) + len(cited)
        marked |= {own} if is_marked else set()
        place = own if n == head else place
        cited += new
    phrase = Phrase.of("".join(tokens[n].text + tokens[n].space for n in span).strip(), lang)
    lemma = Phrase.of(noun.lemma, lang).forms
    if len(cited) != len(phrase.forms) or len(cited) < 2 or not lemma:
        return None
    lemma = lemma[-1] if place in marked else cited[place]
    return PhraseExample(phrase, tuple(cited), place, lemma, gender, frozenset(marked))


def phrase_spans(tokens: list[Token], head: int) -> Iterator[range]:
    """Yield the runs of tokens around a noun that are a subtree, and start and end in content."""
    for start in range(max(head - LONGEST_PHRASE + 1, 0), head + 1):
        for stop in range(head + 1, min(start + LONGEST_PHRASE, len(tokens)) + 1):
            span, edges = range(start, stop), (tokens[start], tokens[stop - 1])
            if (
                all(tokens[n].head in span for n in span if n != head)
                and all(x.upos in ("NOUN", "PROPN", "ADJ", "VERB", "X") for x in edges)
                and not any(tokens[n].upos == "PUNCT" and tokens[n].text != "-" for n in span)
            ):
                yield span


def treebank_examples(paths: list[Path], lang: str) -> Examples:
    text = [tokens for path in paths for tokens in sentences(path, lang)]
    agreement, examples = Agreement(text, lang), Examples(Counter(), Counter(), [])
    for tokens in text:
        for n, token in enumerate(tokens):
            if token.upos not in POS or "Typo" in token.features or not token.lemma:
                continue
            pos, lemma = POS[token.upos], token.lemma
            if pos == "VERB" and is_attribute(token, tokens):
                pos, lemma = "ADJ", agreement.participle_lemma(token)
            if token.form.isalpha() and lemma.isalpha():
                examples.words[token.form, pos, lemma] += 1
            if pos == "NOUN":
                if agreement.gender(token) and lemma.isalpha():
                    examples.genders[lemma, agreement.gender(token)] += 1
                found = (
                    phrase_example(tokens, x, n, agreement, lang) for x in phrase_spans(tokens, n)
                )
                examples.phrases.extend(filter(None, found))
    return examples._replace(phrases=list(dict.fromkeys(examples.phrases)))


def polish_examples(gold: Path) -> Examples:
    """Read a list of Polish forms and their dictionary forms, which has neither tags nor trees.

    An infinitive ends in -ć or -c, an adjective has a form in -ej, and gender follows the ending
    of an adjective or else of the noun. The words of the text that the list lacks are the others.
    """
    rows = [line.split("\t")[:2] for line in gold.read_text("utf8").splitlines()]
    lexicon, examples = load_lexicon("pl"), Examples(Counter(), Counter(), [])
    genders = {"a": "feminine", "e": "neuter", "y": "masculine", "i": "masculine"}

    def pos_of(lemma: str) -> str:
        if lemma[-1] in "yi" and any(lemma[:n] + "ej" in lexicon for n in (-1, None)):
            return "ADJ"
        is_verb = re.search("([aąeiuyóź]|ś)ć$|[óe]c$", lemma) and not lemma.endswith("ość")
        return "VERB" if is_verb and len(lexicon.forms(lemma, lemma[:2])) > 14 else "NOUN"

    def gender(lemma: str) -> str:
        is_feminine, is_neuter = (
            lemma.endswith(("a", "ść", "i")),
            lemma.endswith(("o", "e", "ę", "um")),
        )
        return "feminine" if is_feminine else "neuter" if is_neuter else "masculine"

    tags = {form: pos_of(lemma) for form, lemma in rows if form.isalpha() and lemma.isalpha()}
    lemmas = {form: lemma for form, lemma in rows if form in tags}
    with gzip.open(gold.with_suffix(".tsv.gz"), "rt", encoding="utf8") as file:
        text = Counter(word for line in file for word in re.findall(r"\w+", line.split("\t")[1]))
    for word, count in text.items():
        if (form := word.lower()) in tags or (word.islower() and word.isalpha()):
            examples.words[form, tags.get(form, "OTHER"), lemmas.get(form, form)] += count
    for phrase, cited in ((Phrase.of(x, "pl"), Phrase.of(y, "pl").forms) for x, y in rows):
        own = [tags.get(form) for form in phrase.forms]
        if "NOUN" not in own or len(cited) != len(own):
            continue
        head = own.index("NOUN")
        has_adjective = [
            n for n in range(len(own)) if own[n] in ("ADJ", "VERB") and cited[n][-1] in genders
        ]
        marked = [n for n in has_adjective if n < head or (set(own[head + 1 :]) <= {"ADJ", "VERB"})]
        marked += (n for n in has_adjective if cited[n] != phrase.forms[n])
        of_head = genders[cited[marked[0]][-1]] if marked else gender(cited[head])
        examples.genders[cited[head], of_head] += 3 if marked else 1
        if len(own) > 1:
            example = PhraseExample(phrase, cited, head, cited[head], of_head, frozenset(marked))
            examples.phrases.append(example)
    return examples


def sources(data: Path) -> dict[str, list[Path]]:
    """Return the files of each language in a data folder, which docs/figures.md describes."""
    found = defaultdict(list, pl=list((data / "forms").glob("*-pl.gold")))
    for path in sorted(
        [*(data / "treebanks").glob("*.conllu*"), *(data / "tagger").glob("*-dev*")]
    ):
        code = path.name.partition("_")[0]
        found[LANGUAGES.get(code, code)].append(path)
    return {lang: paths for lang, paths in sorted(found.items()) if paths}


def examples_of(paths: list[Path], lang: str) -> Examples:
    return (
        polish_examples(paths[0]) if paths[0].suffix == ".gold" else treebank_examples(paths, lang)
    )
