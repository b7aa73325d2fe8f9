"""Termbases as their tools write them. All of these say the same about two concepts."""

import io

import openpyxl
import pytest

from spacy_termalign.checking.rules import rules_of
from spacy_termalign.formats.termbases.reading import read_termbases

LAYOUTS = {
    "phrase.csv": """CID,domain,TID,en,status,forbidden,pos,TID,de,status,forbidden,TID,de,status,forbidden
7,,a,hose,Approved,FALSCH,noun,b,Schlauch,Approved,FALSCH,c,Rohr,New,WAHR
8,,d,pump,Approved,FALSCH,noun,e,Pumpe,Approved,FALSCH,,,,""",
    "memoq.csv": """Entry_ID;Entry_Note;English;Term_Info;German_Def;German;Term_Info;German;Term_Info
0;;hose;HalfPrefix;;Schlauch;HalfPrefix;Rohr;"HalfPrefix;NonTerm"
1;;pump;HalfPrefix;;Pump|e;Custom;;""",
    "crowdin.csv": """Term [en],Status [en],Term [fr],Status [fr],Term [de],Status [de]
hose,PREFERRED,tuyau,OBSOLETE,Schlauch,PREFERRED
hose,PREFERRED,flexible,ADMITTED,Rohr,NOT_RECOMMENDED
pump,,pompe,NOT_RECOMMENDED,Pumpe,DRAFT""",
    "trados.tsv": """English\tGerman\tStatus\tFrench\tStatus
hose\tSchlauch|Rohr\tpreferred|deprecated\ttuyau\tadmitted
pump\tPumpe\tpreferred\tpompe\tdeprecated""",
    "one-term-a-row.csv": """Concept ID,Language,Term,Usage status
1,en,hose,
1,de,Rohr,do not use
1,de,Schlauch,preferred
2,de,Pumpe,
2,en,pump,""",
    "target-first.csv": "Status,German,English\nok,Schlauch,hose\nApproved - do not use,Rohr,hose\n,Pumpe,pump",
    "made-for-the-other-way.csv": "de,en,status\nSchlauch,hose,\nSchlauch,pipe,obsolete\nRohr,hose,banned\nPumpe,pump,",
    "allowed.csv": "en,de,Allowed\nhose,Schlauch,yes\nhose,Rohr,no\npump,Pumpe,\npump,n/a,",
    "own-field.csv": "en,de,Acceptability\nhose,Schlauch|Rohr,|Forbidden\npump,Pumpe,",
    "own-column.csv": "en,de,Forbidden terms\nhose,Schlauch,Rohr\npump,Pumpe,",
    "multiterm.xml": """<mtf><conceptGrp><concept>4</concept>
<languageGrp><language type="English" lang="EN-GB"/><termGrp><term>hose</term></termGrp></languageGrp>
<languageGrp><language type="Deutsch"/><termGrp><term>Schlauch</term></termGrp><termGrp><term>Rohr</term>
<descripGrp><descrip type="Verwendung">verboten</descrip></descripGrp></termGrp></languageGrp></conceptGrp>
<conceptGrp><languageGrp><language lang="EN-GB"/><termGrp><term>pump</term></termGrp></languageGrp>
<languageGrp><language lang="DE"/><termGrp><term>Pumpe</term></termGrp></languageGrp></conceptGrp></mtf>""",
}
KEPT = {
    "a.csv": "en,de,do not translate\nAqua Jet,,yes\npump,Pumpe,no",
    "b.csv": "Term [en],Term [de],Concept Translatable\nAqua Jet,,false\npump,Pumpe,true",
    "c.jsonl": '{"source": "Aqua Jet", "target": "", "translatable": false}',
    "d.po": 'msgid ""\nmsgstr "Language: de\\n"\n\n#, read-only\nmsgid "Aqua Jet"\nmsgstr ""\n',
    "e.xlf": """<xliff version="1.2"><file source-language="en" target-language="de"><body>
<trans-unit id="1" translate="no"><source>Aqua Jet</source></trans-unit></body></file></xliff>""",
    "f.tbx": """<martif type="TBX" xml:lang="en"><text><body><termEntry weblate-flags="read-only">
<langSet xml:lang="en"><tig><term>Aqua Jet</term></tig></langSet></termEntry></body></text></martif>""",
}


@pytest.fixture
def rules(write):
    def rules(name, content):
        """Each term with its allowed translations, and its forbidden ones after a "!"."""
        termbases = read_termbases(write(name, content), ("en", "de"))
        return {
            rule.text: [x.text for x in rule.allowed] + [f"!{x.text}" for x in rule.forbidden]
            for rule in rules_of(termbases, ("en", "de"))
        }

    return rules


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_read_as_its_tool_means_it(rules, name):
    found = rules(name, LAYOUTS[name])
    assert found.pop("pipe", ["Schlauch"]) == ["Schlauch"]
    assert found == {"hose": ["Schlauch", "!Rohr"], "pump": ["Pumpe"]}


def test_a_status_may_be_a_remark_or_a_sheets_title(rules):
    assert rules("a.csv", "en,de\nhose,Schlauch; Rohr (veraltet)")["hose"][1] == "!Rohr (veraltet)"
    book = openpyxl.Workbook()
    for title, translation in (("Terms", "Schlauch"), ("Forbidden", "Rohr")):
        sheet = book.create_sheet(title)
        sheet.append(("en", "de"))
        sheet.append(("hose", translation))
    book.save(content := io.BytesIO())
    assert rules("a.xlsx", content.getvalue()) == {"hose": ["Schlauch", "!Rohr"]}


@pytest.mark.parametrize("rating", ["", ",0.8"])
def test_of_deepls_rows_only_those_of_the_languages_count(rules, rating):
    rows = "hose,Schlauch,EN,DE", "hose,tuyau,EN,FR", "Pumpe,pump,DE,EN"
    content = "".join(f"{row}{rating}\n" for row in rows)
    assert rules("deepl.csv", content) == {"hose": ["Schlauch"], "pump": ["Pumpe"]}


@pytest.mark.parametrize("name", KEPT)
def test_what_is_not_to_be_translated_must_stay(rules, name):
    assert rules(name, KEPT[name])["Aqua Jet"] == ["Aqua Jet"]


def test_synonyms_stand_on_either_side(rules):
    found = rules("a.csv", "English,German\nhose|tube,Schlauch/Leitung\nI/O,E/A\n")
    both = ["Schlauch", "Leitung"]
    assert found == {"hose": both, "tube": both, "I/O": ["E/A"]}


def test_a_forbidden_source_term_forbids_no_translation(rules):
    content = "en,forbidden,de,forbidden\ntube,TRUE,Schlauch,FALSE\n"
    assert rules("a.csv", content) == {"tube": ["Schlauch"]}


def test_a_term_keeps_its_part_of_speech_and_its_other_fields(write):
    path = write("a.csv", "ID,en,POS,Definition [de],de\n12,prime,verb,mit Wasser füllen,anfüllen")
    [termbase] = read_termbases(path, ("en", "de"))
    [concept] = termbase.concepts
    source, target = concept.terms
    assert (concept.id, source.pos) == ("12", "VERB")
    assert target.fields == (("Definition [de]", "mit Wasser füllen"),)
