"""The page of a check's findings. It is whole without its script, which only filters."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..glossary.termbase import Finding
from .templating import direction, template


def findings_page(findings: Sequence[Finding]) -> Iterator[str]:
    groups = [list(group) for _, group in groupby(findings, lambda x: (x.target_lang, x.term))]
    languages = dict.fromkeys(finding.target_lang for finding in findings)
    yield from template("findings/page.html").generate(
        groups=[
            (group, Counter(x.used for x in group if x.used).most_common()) for group in groups
        ],
        terms=Counter(finding.term for finding in findings),
        kinds=Counter(finding.kind for finding in findings),
        source_direction=direction(finding.source for finding in findings),
        directions={
            lang: direction(x.target for x in findings if x.target_lang == lang)
            for lang in languages
        },
    )
