"""Syntax inside segments."""

import time

import pytest

from spacy_termalign import TermalignError, read
from spacy_termalign.formats.inline.tidying import plain_pairs
from spacy_termalign.formats.limits import LONGEST_SEGMENT


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("_File", "File"), ("Sa_ve As", "Save As"), ("&Open && close", "Open & close"),
        ("開く(~O)", "開く"), ("Pr~int", "Print"),
        ("file %s name", "file … name"), ("%1$d of %(n)s, %.2f%%", "… of …, …%"),
        ("{0} {name} {{x}} ${y} %PRODUCTNAME %1", "… … … … … …"),
        ("%2$S %#v %[2]*d %T %lld %<PRIu64> %Ln %12", "… … … … … … … …"),
        ("%#@files@ %1$@ %arg { $user } &brandName; $FILE$ $t(app.name)", "… … … … … … …"),
        ("%sファイル%d個", "…ファイル…個"), ("l''huile {0}", "l'huile …"),
        ("a <b>bl</b>ade<br/>turns", "a blade turns"), ("<li>one</li><li>two</li>", "one two"),
        ('<a href="x?a=1&b=2">R&amp;D</a>&nbsp;unit', "R&D unit"), ("<0>see</0>", "see"),
        ("<head><style>p { margin: 0 }</style></head><p>Lid</p>", "Lid"), ("{i>a<i} lid", "a lid"),
        ("&amp;lt;i&amp;gt;lid&amp;lt;/i&amp;gt; &amp;amp; fan", "lid & fan"),
        ("**bold** `code` [link](https://a.b)", "bold code link"),
        ("an _old_ *x*-axis", "an old x-axis"),
        (":py:meth:`~io.File.close` a :dfn:`lid`::", "close a lid:"), ("{term}`lid`", "lid"),
        (":ref:`the lid <lid-ref>` and :ref:`lid-ref`", "the lid and …"),
        ("`Help <https://a.b>`__ on ``*args`` [#]_", "Help on *args"), (r":term:`lid`\ s", "lids"),
        (r"Stop!\n\nnow \"it\'s\" caf\u00e9", "Stop! now \"it's\" café"),
        (r"{\i k\'fchl}\~Dach\-box{\*\bkmkstart x}\par \u8364?5", "kühl Dachbox €5"),
        (r"lid} and {\b fan", "lid and fan"),
    ],
)  # fmt: skip
def test_codes_go_and_words_stay(text, plain):
    assert list(plain_pairs(text, "")) == [(plain, "")]


@pytest.mark.parametrize(
    "text",
    [
        *("R&D", "this & that", "Q&As; more", "50% done", "100%ig", "a < b > c", "<file>", "~5 m"),
        *("a_b_c", "x_y.txt", "__init__", "$A$1", "2 * 3 * 4", "*.txt or *.csv", "Name*", "a*b*c"),
        *("Kund*innen und Nutzer*innen", r"C:\new\table.txt", r"D:\Program Files\nero\*.ini"),
        *(r"\\nas\team", r"in .\tools", r"Setup\Data\new", r'type "\n", or "\"'),
    ],
)
def test_what_only_looks_like_a_code_stays(text):
    assert list(plain_pairs(text, "")) == [(text, "")]


@pytest.mark.parametrize("name", ["file_name", r"docs\notes", r"\textwidth"])
def test_a_name_on_both_sides_stays(name):
    pair = f"the {name}", f"der {name}"
    assert list(plain_pairs(*pair)) == [pair]


def test_verbatim_keeps_all(write):
    path = write("a.tsv", "_Open %s\t_Open %s\nlid\tDeckel\n")
    assert len(read(path)) == 1 and read(path, verbatim=True)[0].source == "_Open %s"


@pytest.mark.parametrize(
    ("source", "target", "pairs"),
    [
        (
            "Fit {n, plural, offset:1 one {# lid} other {# lids}}",
            "{n, plural, one {# klapka} few {# klapki} other {# klapek}} tu",
            {"Fit … lid|… klapka tu", "Fit … lids|… klapki tu", "Fit … lids|… klapek tu"},
        ),
        (
            "{p, select, lid {Lid #1} other {{n, plural, =1 {Fan} other {Fans of {who}}}}}",
            "{p, select, other {{n, plural, one {Rad} other {Räder}}} lid {Deckel}}",
            {"Lid #1|Deckel", "Fan|Rad", "Fans of …|Räder"},
        ),
        ("{0,choice,0#no lid|1<{0} lids}", "{0,choice,0#keiner|1<{0} Deckel}",
         {"no lid|keiner", "… lids|… Deckel"}),
        ("{g, select, female {Her lid.", "Ihr Deckel.", {"Her lid.|Ihr Deckel."}),
    ],
)  # fmt: skip
def test_a_message_gives_a_pair_for_each_case(source, target, pairs):
    assert set(map("|".join, plain_pairs(source, target))) == pairs


def test_a_message_with_very_many_cases_stays_one_pair():
    message = "{n, select, " + "".join(f"k{n} {{w{n}}}" for n in range(30)) + "}"
    assert list(plain_pairs(message, "")) == [(" … ".join(f"w{n}" for n in range(30)), "")]


def test_branches_keep_to_the_limit_on_nesting(write):
    with pytest.raises(TermalignError, match=r"line 2: .* nested over 100"):
        read(write("a.tsv", "a\tb\n" + "{n, select, other {" * 101 + "\tx"))


@pytest.mark.parametrize(
    "unit", ["[a](", "**a ", "<a b=", ":a:`", "{0,choice,", "a\\", "{\\b ", "%(", "(", '"', "&a"]
)
def test_no_segment_takes_quadratic_time(unit, write):
    path = write("a.tsv", unit * (LONGEST_SEGMENT // len(unit)) + "\tx\nlid\tDeckel\n")
    started = time.process_time()
    assert read(path)[-1] == ("lid", "Deckel")
    assert time.process_time() - started < 5  # a tenth of that, against minutes
