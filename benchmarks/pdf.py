"""How many of the sentence pairs that a manual's HTML gives come from its PDF too.

The folder has Debian's packages of these manuals, unpacked:

    apt-get download maint-guide{,-de,-fr,-ru} debian-reference-{en,de,fr} debian-faq{,-de,-fr,-ru}
    for package in *.deb; do dpkg -x $package FOLDER; done
"""

import logging
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import typer
from common import print_row

import spacy_termalign as termalign

# Where each one's PDF and pages are under usr/share, for a language.
MANUALS = {
    "maint-guide": ("doc/maint-guide*/maint-guide.{}.pdf", "doc/maint-guide*/html/*.{}.html"),
    "debian-reference": ("debian-reference/*.{}.pdf", "debian-reference/*.{}.html"),
    "debian-faq": ("doc/debian/FAQ/debian-faq.{}.pdf.gz", "doc/debian/FAQ/**/*.{}.html"),
}
LEAST_WORDS = 13


def letters(pair):
    return tuple("".join(filter(str.isalnum, side)) for side in pair)


def pairs_of(files, lang):
    """files: The English ones, and their translations."""
    with TemporaryDirectory() as scratch:
        folders = [Path(scratch, name) for name in ("en", lang)]
        for folder, own in zip(folders, files, strict=True):
            folder.mkdir()
            for file in own:
                shutil.copy(file, folder)
        return termalign.read_documents(*folders)


def main(root: Path) -> None:
    logging.getLogger("spacy_termalign").setLevel(logging.ERROR)
    print_row("manual", "pairs from HTML", "% of them from PDF")
    for name, patterns in MANUALS.items():
        for lang in ("de", "fr", "ru"):
            files = [
                [sorted(root.glob(f"usr/share/{pattern.format(code)}")) for code in ("en", lang)]
                for pattern in patterns
            ]
            if all(map(all, files)):
                from_pdf, from_html = (pairs_of(own, lang) for own in files)
                wanted = {letters(x) for x in from_html if len(x.source.split()) >= LEAST_WORDS}
                share = len(wanted.intersection(map(letters, from_pdf))) / len(wanted)
                print_row(f"{name}, {lang}", f"{len(wanted):,}", f"{100 * share:.1f}")


if __name__ == "__main__":
    typer.run(main)
