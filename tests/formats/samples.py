"""Small files of each kind that software projects and translation tools make."""

import io
import json
import struct
import zipfile


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _android(lid, fan):
    return (
        f'<resources><string name="fan">{fan}</string><string name="lid">{lid}</string></resources>'
    )


def _resx(lid, fan):
    strings = "".join(
        f'<data name="{k}"><value>{x}</value></data>' for k, x in (("a", lid), ("b", fan))
    )
    other = '<data name="c" type="System.Drawing.Size"><value>1, 2</value></data>'
    return f'<root><resheader name="version"/>{strings}{other}</root>'


# For each format: the paths of the source and the target, and the file for two strings.
KEYED = {
    "android": ("res/values/strings.xml", "res/values-de/texts.xml", _android),
    "json": ("en.json", "de.json", lambda a, b: json.dumps({"x": {"lid": a}, "fan": b})),
    "i18next": ("en/user_id.json", "de/user_id.json", lambda a, b: json.dumps({"a": a, "b": b})),
    "extension": (
        "_locales/en/messages.json",
        "_locales/de/messages.json",
        lambda a, b: json.dumps({"a": {"message": a, "description": a * 2}, "b": {"message": b}}),
    ),
    "arb": (
        "app_en.arb",
        "app_de.arb",
        lambda a, b: json.dumps({"a": a, "@a": {"description": a * 2}, "b": b}),
    ),
    "java": (
        "it/acme/app.properties",
        "it/acme/app_de.properties",
        lambda a, b: f"# c \\\nlid = {a[:2]}\\\n   {a[2:]}\nfan: {json.dumps(b)[1:-1]}\n",
    ),
    "apple": (
        "Base.lproj/Main.strings",
        "de.lproj/Main.strings",
        lambda a, b: f'/* "x" = "y"; */\n"lid" = "{a}"; // c\nfan =\n"{b}";\n'.encode("utf-16"),
    ),
    "resx": ("App.resx", "App.de.resx", _resx),
}
KEYED_PAIRS = [("Fan", "Lüfter"), ("Lid", "Deckel")]


def _unit(text, state="translated"):
    return {"stringUnit": {"state": state, "value": text}}


def _plural(**forms):
    return {"variations": {"plural": {name: _unit(text) for name, text in forms.items()}}}


XCSTRINGS = json.dumps({"sourceLanguage": "en", "strings": {
    "Lid": {"localizations": {"pl": _unit("Pokrywa"), "de": _unit("Deckel")}},
    "fans": {"localizations": {
        "en": _plural(one="%lld fan", other="%lld fans"),
        "pl": _plural(one="%lld wiatrak", few="%lld wiatraki", other="%lld wiatraka"),
    }},
    "Door": {"localizations": {"pl": _unit("Drzwi", "needs_review")}},
    "Old": {"extractionState": "stale", "localizations": {"pl": _unit("Stary")}},
    "New": {},
}})  # fmt: skip
QT = """<!DOCTYPE TS><TS version="2.1" language="pt_BR"><context><name>Main</name>
<message><source>&amp;Lid</source><comment>x</comment><translation>&amp;Tampa</translation></message>
<message numerus="yes"><source>%n fan(s)</source><translation>
<numerusform>%n ventilador</numerusform>
<numerusform>%n ventiladores</numerusform></translation></message>
<message><source>Door</source><translation type="unfinished">Porto</translation></message>
<message><source>Old</source><translation type="vanished">Velho</translation></message>
</context></TS>"""
WORDFAST = (
    "%20250301~101010\t%AB (AB)\t%TU=00000002\t%EN-GB\t%Wordfast TM\t%FR-01\t%---\n"
    "20250301~101011\tAB\t1\tEN-GB\t&tA;The lid&tB;hinge\tFR-01\tL&'92;axe du capot\t\t\n"
    "xx250301~101012\tAB\t1\tEN-GB\tGone\tFR-01\tParti\n"
)
VTT = """WEBVTT

NOTE not spoken

intro
00:01.000 --> 00:02.000 align:start
<v Ann>Shut the <i>lid</i>...

00:02.000 --> 00:03.000
...and wait
a minute.

00:03.000 --> 00:04.000
- Why &amp; how
- Because

00:09.000 --> 00:10.000
The end
"""
SRT = "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}Count to\n2\n00:00:02,000 --> 00:00:03,000\n10\n"


def mo_with_macro():
    """No plain strings, and one with <PRIu64> after its first piece."""
    strings = b"PRIu64\0" + b"% lids\0" + b"% Deckel\0"
    header = struct.pack("<12I", 0x950412DE, 1, 0, 0, 0, 0, 0, 1, 48, 1, 56, 60)
    tables = struct.pack("<4I", 7, 104, 64, 84)
    pieces = struct.pack("<10I", 111, 1, 0, 6, 2**32 - 1, 118, 1, 0, 8, 2**32 - 1)
    return header + tables + pieces + strings


def pdf(*pages, trailer=""):
    """Each page is a list of (x, y from the top, text), or with the font's size as a fourth."""

    def drawn(x, y, text, size=10):
        text = text.replace("ﬁ", "\x01").encode("cp1252").hex()
        return f"BT /F {size} Tf {x} {800 - y} Td <{text}> Tj ET"

    encoding = "<</BaseEncoding/WinAnsiEncoding/Differences[1/fi]>>"
    kids = " ".join(f"{4 + 2 * n} 0 R" for n in range(len(pages)))
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]/MediaBox[0 0 600 800]>>",
        f"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding{encoding}>>",
    ]
    for page in pages:
        stream, fonts = "\n".join(drawn(*line) for line in page), "<</Font<</F 3 0 R>>>>"
        objects += [
            f"<</Type/Page/Parent 2 0 R/Resources{fonts}/Contents {len(objects) + 2} 0 R>>",
            f"<</Length {len(stream)}>>stream\n{stream}\nendstream",
        ]
    body, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, text in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{text}\nendobj\n"
    ending = f"trailer<</Root 1 0 R/Size {len(objects) + 1}{trailer}>>\nstartxref\n{len(body)}"
    return f"{body}{table}{ending}\n%%EOF".encode()
