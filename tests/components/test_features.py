"""Each feature's evidence, its effect on each aligner, and what it says when it lacks data."""

import gzip
import shutil
import zipfile
from pathlib import Path

import nltk
import numpy as np
import pytest
import spacy
from conftest import SAMPLE, align, links
from spacy.tokens import Doc

import spacy_termalign as termalign
from spacy_termalign import TermalignError
from spacy_termalign.formats.termbases.wordnet import read_domains
from spacy_termalign.jobs.running import aligned_corpus

DOMAINS = (
    "00000001-n bank#n#1 economy\n00000002-n river#n#1 geography\n00000003-n it#n#1 factotum\n"
)
OMW = "# Test\tdeu\n00000001-n\tdeu:lemma\tKasse\n"
OMW += "00000002-n\tlemma\tFluss\n00000002-n\tdef\t0\tWasser\n"
DEBIAN_WORDNET = Path("/usr/share/wordnet")


def evidence(pairs, settings, languages=("en", "de")):
    """The scores of the first pair's cells."""
    nlp = termalign.blank(*languages, settings=settings)
    [corpus] = aligned_corpus(nlp, pairs, tokenized=True, with_terms=False)
    source, target = ([s.words[word].text for word in s.tokens.of(0)] for s in corpus.sides)
    return {(source[i], target[j]): round(x, 2) for i, j, x in corpus.evidence.cells.of(0).tolist()}


def only(feature, **settings):
    return {"cognates": None, feature: True, **{f"{feature}.{k}": v for k, v in settings.items()}}


def parsed(text):
    words, tags, roles = zip(*(item.split("/") for item in text.split()), strict=True)
    return Doc(spacy.blank("xx").vocab, words, pos=tags, deps=roles)


def test_cognates_have_a_threshold_and_a_weight():
    pair = [("motor machine", "Maschine Motor")]
    assert evidence(pair, {}) == {("motor", "Motor"): 8, ("machine", "Maschine"): 6.77}
    assert evidence(pair, {"cognates.threshold": 0.95, "cognates.weight": 2}) == {
        ("motor", "Motor"): 2
    }


@pytest.mark.parametrize(
    ("lang", "english", "other"),
    [("de", "gifts", "Gifte"), ("fr", "libraries", "librairies"), ("es", "carpet", "carpetas")],
)
def test_false_cognates_are_known_in_any_inflection_and_direction(lang, english, other):
    assert evidence([(english, other)], {"cognates.bundled": False}, ("en", lang))
    assert not evidence([(english, other)], {}, ("en", lang))
    assert not evidence([(other, english)], {}, (lang, "en-GB"))


def test_users_add_false_cognates(write):
    settings = {"cognates.false_cognates": write("false.tsv", "motor\tMotor\n")}
    assert set(evidence([("motor gift radio", "Radio Gift Motor")], settings)) == {
        ("radio", "Radio")
    }


def test_a_dictionary_matches_inflected_phrases_and_ignores_spaces(write):
    path = write("words.tsv", "footer\tpied de page\nrain sensor\tcapteur\ncell\tcellule\n")
    found = evidence(
        [("footers and rain cells", "pieds de page capteur")],
        only("dictionary", path=path),
        ("en", "fr"),
    )
    assert found == {("footers", word): 4 for word in ("pieds", "de", "page")}
    settings = only("dictionary", path=write("zh.tsv", "fever\t发热\n"), weight=1)
    assert evidence([("a fever", "有 发 热")], settings, ("en", "zh")) == {
        ("fever", "发"): 1,
        ("fever", "热"): 1,
    }


def test_a_dictionary_that_matches_nothing_says_so_and_is_never_overwritten(cli, write):
    path = write("words.jsonl", '{"source": "Akku", "target": "battery"}')
    assert "first column" in cli("extract", SAMPLE, "--dictionary", path).err
    assert "overwrite" in cli("align", SAMPLE, "--dictionary", path, "-o", path, status=1).err
    assert "can't be read" in cli("extract", SAMPLE, "--dictionary", "none.tsv", status=1).err


def test_lemmas_let_an_unseen_form_profit_from_the_others():
    pairs = [("red mice", "rote Mäuse"), ("a mouse", "eine Maus"), ("old mouse", "alte Maus")]
    pairs += [("a house", "ein Haus"), ("tall tree", "hoher Baum")]
    assert evidence(pairs, only("lemmas", weight=3)) == {("mice", "Mäuse"): 3}


def test_tags_and_roles_raise_what_agrees_and_lower_the_rest():
    pair = parsed("the/DET/det dog/NOUN/nsubj ran/VERB/ROOT"), parsed("lief/VERB/ROOT Rex/PROPN/sb")
    wanted = {("dog", "Rex"): 2, ("ran", "lief"): 2, ("dog", "lief"): -2, ("ran", "Rex"): -2}
    assert evidence([pair], only("tags", weight=2)) == wanted
    assert evidence([pair], only("roles", weight=2)) == wanted


@pytest.fixture
def domains(write):
    return {"path": write("domains.txt", DOMAINS), "target_wordnet": write("deu.tab", OMW)}


def test_domains_raise_pairs_that_share_one_and_lower_those_that_share_none(domains):
    found = evidence(
        [("it banks river", "Kassen Wasser")], only("domains", weight=2, penalty=0.25, **domains)
    )
    assert found == {("banks", "Kassen"): 2, ("river", "Kassen"): -0.5}


def test_a_wordnet_of_another_language_or_version_is_refused(domains, write):
    with pytest.raises(TermalignError, match="is for deu, not for fr"):
        termalign.blank("en", "fr", settings=only("domains", **domains))
    domains["target_wordnet"] = write("other.tab", "00000009-n\tlemma\tKasse\n")
    with pytest.raises(TermalignError, match=r"must be WordNet 3\.0"):
        termalign.blank("en", "de", settings=only("domains", **domains))


@pytest.fixture
def nltk_corpora(tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path / "nltk")])
    (tmp_path / "nltk" / "corpora").mkdir(parents=True)
    return tmp_path / "nltk" / "corpora"


@pytest.fixture
def real(public_data):
    folder = public_data / "wordnet"
    return folder / "wordnet-domains-3.2-wordnet-3.0.txt.gz", folder / "fra" / "wn-data-fra.tab.gz"


def test_real_domains_are_the_same_by_path_and_through_nltk(real, nltk_corpora):
    with zipfile.ZipFile(nltk_corpora / "omw-1.4.zip", "w") as archive:
        archive.writestr("omw-1.4/fra/wn-data-fra.tab", gzip.decompress(real[1].read_bytes()))
    pair = [("surgeon guitar", "guitares chirurgien")]
    found = evidence(pair, only("domains", path=real[0]), ("en", "fr"))
    assert found == evidence(
        pair, only("domains", path=real[0], target_wordnet=real[1]), ("en", "fr")
    )
    assert {cell for cell, x in found.items() if x > 0} == {
        ("surgeon", "chirurgien"),
        ("guitar", "guitares"),
    }
    assert len(found) == 4


@pytest.mark.skipif(not DEBIAN_WORDNET.is_dir(), reason="Debian's wordnet-base is not installed")
def test_nltks_wordnet_names_the_words_of_a_domains_file_without_any(
    real, nltk_corpora, write, caplog
):
    shutil.copytree(
        DEBIAN_WORDNET, nltk_corpora / "wordnet", ignore=shutil.ignore_patterns("data.*")
    )
    rows = map(str.split, gzip.decompress(real[0].read_bytes()).decode().splitlines())
    bare = write(
        "bare.txt", "".join(f"{r[0]}\t{' '.join(r[2:])}\n" for r in rows if r[0][0] != "-")
    )
    ours, wanted = (read_domains(p, ("en", "fr"), (None, real[1]))[0] for p in (bare, real[0]))
    assert all(ours[word] == wanted[word] for word in ("surgeon", "guitarist", "turbine"))
    assert len(ours) > 0.8 * len(wanted) and "other verb offsets" in caplog.text


def test_missing_wordnet_data_stops_with_the_command_that_gets_it(domains, nltk_corpora, write):
    bare = write("bare.txt", "00000001-n economy\n")
    for settings, command in (
        ({}, "curl -Lo domains.txt https://"),
        ({"path": domains["path"]}, "python -m nltk.downloader omw-1.4"),
        ({**domains, "path": bare}, "python -m nltk.downloader wordnet"),
    ):
        with pytest.raises(TermalignError, match=command):
            termalign.blank("en", "de", settings=only("domains", **settings))


@pytest.mark.parametrize(
    ("feature", "command"),
    [
        *((name, "spacy download fi_core_news_sm") for name in ("tags", "lemmas")),
        ("roles", "spacy download en_core_web_sm"),
        ("dictionary", "--dictionary FILE"),
        ("prior", "--set prior.path"),
    ],
)
def test_a_feature_without_its_data_stops(feature, command, cli, write):
    given, output = write("pairs.en-fi.txt", "a dog ||| koira\n"), write("out.align", "")
    assert (
        command in cli("align", given, "--tokenized", "-o", output, "--set", feature, status=1).err
    )


def test_a_prior_comes_from_links_with_their_text_or_for_the_input(write):
    pair, wanted = [("red dog", "Hund rot")], {("red", "rot"): 4, ("dog", "Hund"): 4}
    assert evidence(pair, only("prior", path=write("a.align", "0-1 1-0\n"))) == wanted
    earlier = write("a.tsv", "dog\tHund\t0-0\nis red\trot\t1-0\n")
    assert evidence(pair, only("prior", path=earlier)) == wanted
    for content, message in (
        ("0-1\n1-0\n", "2 lines of links, for 1 pair"),
        ("0-2\n", "0-2 lies outside"),
    ):
        with pytest.raises(TermalignError, match=message):
            evidence(pair, only("prior", path=write("bad.align", content)))


def test_a_prior_comes_from_a_saved_model_in_either_direction(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    settings = only("prior", path=tmp_path, weight=10)
    assert evidence([("battery", "Akku")], settings)["battery", "Akku"] > 5
    assert evidence([("Akku", "battery")], settings, ("de", "en"))["Akku", "battery"] > 5
    with pytest.raises(TermalignError, match="trained for en to de"):
        termalign.blank("en", "fr", settings=settings)


@pytest.mark.parametrize("aligner", ["hmm", "flow", "hybrid"])
@pytest.mark.parametrize("feature", ["dictionary", "tags", "roles", "domains", "prior", "lemmas"])
def test_each_feature_turns_each_aligner_and_is_saved_with_its_data(
    aligner, feature, domains, write, tmp_path
):
    pair = parsed("bank/NOUN/nsubj river/VERB/obj"), parsed("Fluss/VERB/oa Kasse/NOUN/sb")
    data = {
        "dictionary": {"path": write("words.tsv", "bank\tKasse\nriver\tFluss\n")},
        "prior": {"path": write("links.align", "0-1 1-0\n")},
        "domains": domains,
    }
    if feature == "lemmas":
        for token, lemma in zip([*pair[0], *pair[1]], ["xa", "xb", "xb", "xa"], strict=True):
            token.lemma_ = lemma
    nlp = termalign.blank(
        "xx" if feature != "domains" else "en",
        "de",
        aligner=aligner,
        terms=["none"],
        settings=only(feature, weight=12, **data.get(feature, {})),
    )
    termalign.train(nlp, [pair])
    nlp.to_disk(tmp_path / "model")
    for path in tmp_path.glob("*.*"):
        path.unlink()
    doc = align(spacy.load(tmp_path / "model"), *pair)
    assert [link.target.text for link in doc._.alignment.words] == ["Kasse", "Fluss"]
    assert links(doc) == links(align(nlp, *pair))


def test_a_registered_function_is_a_feature():
    @spacy.registry.misc("test.SameLength.v1")
    def make(shape_is_right: bool):
        def feature(source, target):
            odds = np.array([[9.0 * (len(e.text) == len(f.text)) for f in target] for e in source])
            return odds if shape_is_right else odds[0]

        return feature

    def run(shape_is_right):
        nlp = termalign.blank("en", "de")
        config = {
            "features": {
                "length": {"@misc": "test.SameLength.v1", "shape_is_right": shape_is_right}
            }
        }
        nlp.replace_pipe("termalign_features", "termalign_features", config=config)
        termalign.train(nlp, [("aa bbbbb", "xxxxx yy"), ("", "z")])
        return [link.target.text for link in align(nlp, "aa bbbbb", "xxxxx yy")._.alignment.words]

    assert run(True) == ["yy", "xxxxx"]
    with pytest.raises(TermalignError, match=r"'length' must give .* \(2, 2\)"):
        run(False)
