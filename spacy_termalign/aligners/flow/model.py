"""Training and applying the aligner of Gaussier, "Flow Network Models for Word Alignment and
Terminology Extraction from Bilingual Corpora".

Words: association starts from the log-likelihood ratio, and is re-estimated from the best
alignments until they are stable. Terms (section 3.2): solve the fertility graphs, accept the
commonest associations, bind their words to each other, estimate again, and repeat with a larger
batch. With growth g, that is about log_g(associations / batch) rounds over the corpus.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any, cast

import numpy as np

from ...corpus.corpus import Corpus
from ...corpus.partitions import Partitioned, PartitionedCorpus
from ...corpus.vocabulary import string_ids
from ...lang.casing import normal_form
from ...numeric.arrays import SPAN, Longs, Ragged, Records, pack, ranges, summable, unpack
from ...numeric.counts import Counts, as_labels
from ...reporting import progress
from ..settings import FlowSettings
from ..words.distortion import position_weights
from ..words.emissions import Batch, View
from ..words.model import BoundModel, WordModel
from ..words.soft_links import seen_from
from ..words.table import TranslationTable
from ..words.training import Trainer
from .term_flow import NOT_ACCEPTED, Accepted, ContentWords, translate_terms
from .word_flow import FREE, POSITION_SHAPE, Bonds, Costs, flow_links

# A source phrase, a target phrase, the mean score of their links, and how many those were.
Association = tuple[str, str, float, float]

_PARTICLE_WIDTH = 2  # a word no wider than this may be a particle or a punctuation mark
# Training is stable once a pass moves no more than this share of the table's links.
_STABLE = 0.02
# An association's scores must add up to more than this, since one occurrence teaches nothing.
_LEAST_COUNT = 1.0
_NONE_ACCEPTED = Accepted(np.empty(0, np.int64), np.empty(0, np.int64))


def _no_bonds(*tokens: Ragged) -> Bonds:
    return Bonds(*(np.full(len(side.rows), FREE, np.int32) for side in tokens))


def _costs(counts: Longs, settings: FlowSettings) -> Costs:
    return Costs(position_weights(counts), settings.distortion, float(settings.empty_cost))


def _expect(
    costs: Costs, view: View, batch: Batch, bonds: Bonds | None = None
) -> tuple[Ragged, Longs]:
    """The E-step of hard EM: the best links, each with weight 1, and their position counts."""
    counts = np.zeros(POSITION_SHAPE, np.int64)
    bonds = bonds or _no_bonds(view.source.tokens, view.target.tokens)
    links, _ = flow_links(view, batch, costs, bonds, counts)
    links.rows["score"] = 1
    return links, counts


def _free_flows(bound: BoundModel, costs: Costs) -> tuple[Ragged, Ragged]:
    """The links and the soft links, where no word is bound to another."""
    bonds, unused = _no_bonds(*bound.text.tokens), np.zeros(POSITION_SHAPE, np.int64)
    return flow_links(bound.view, bound.batch, costs, bonds, unused)


def _accept(accepted: Accepted, candidates: Counts, size: int) -> Accepted:
    """Return `accepted` with up to `size` more associations: the best-scoring of `candidates`."""
    keys, counts, _ = candidates
    best = np.argsort(-counts, kind="stable")[: min(size, (counts > _LEAST_COUNT).sum())]
    keys = np.concatenate([accepted.keys, keys[best]])
    ranks = np.concatenate([accepted.ranks, len(accepted.keys) + np.arange(len(best))])
    return Accepted(np.sort(keys), ranks[np.argsort(keys)])


def _bind(side: int, accepted: Accepted, corpus: Corpus, solved: tuple[Records, Records]) -> Bonds:
    """Return bonds by which an accepted term's words may link only to those of its translation.

    solved: What `FlowModel._solve` gave for this partition.
    """
    terms, bonds = _terms(corpus, side), _no_bonds(*(text.tokens for text in corpus.sides))
    found, outcomes = solved
    taken = np.isin(outcomes["key"], accepted.keys) & (outcomes["layer"] == 0)
    numbers, pairs = np.flatnonzero(taken), terms.pairs[taken]
    for k, spans in ((side, terms.rows[taken]), (1 - side, found[taken])):
        starts, lengths = corpus.sides[k].tokens.offsets[pairs], spans["end"] - spans["start"]
        bonds[k][ranges(starts + spans["start"], lengths)] = np.repeat(numbers + 1, lengths)
    return bonds


def _count_wordings(
    side: int, keys: Longs, corpus: Corpus, solved: tuple[Records, Records]
) -> Counts:
    """Count these associations and sum their scores. Each label is a source and a target text."""
    terms, (found, outcomes) = _terms(corpus, side), solved
    taken = np.isin(outcomes["key"], keys) & (found["start"] < found["end"])
    texts = {}
    for k, spans in ((side, terms.rows[taken]), (1 - side, found[taken])):
        text = corpus.sides[k]
        first = text.tokens.offsets[terms.pairs[taken]]
        written = text.texts(first + spans["start"], first + spans["end"])
        texts[k] = [normal_form(words, text.lang) for words in written]
    own = outcomes["key"][taken]
    labels = as_labels(zip(own.tolist(), texts[0], texts[1], strict=True))
    values = {"count": taken[taken], "score": found["score"][taken]}
    return Counts.of_columns(string_ids(map(str, labels)), np.arange(len(own)), values, labels)


def _terms(corpus: Corpus, side: int) -> Ragged:
    return corpus.sides[side].terms or Ragged.empty(len(corpus), SPAN)


@dataclass
class FlowModel:
    """What the flow aligner has learnt: word and position counts, and accepted term pairs."""

    words: WordModel
    position_counts: Longs  # POSITION_SHAPE
    term_table: TranslationTable  # word translations, re-estimated as term pairs are accepted
    accepted: list[Accepted]  # for the terms of either side
    # The accepted pairs as text, in the order of acceptance. None in models of earlier releases.
    associations: list[Association] | None

    @classmethod
    def train(cls, corpus: PartitionedCorpus, settings: FlowSettings) -> "FlowModel":
        """Re-estimate the word model until it is stable, and then accept term pairs in rounds."""
        trainer, counts = Trainer(corpus), np.zeros(POSITION_SHAPE, np.int64)
        trainer.associate("log-likelihood", "both", frequencies=False)
        with progress("Training", settings.iterations + 1):
            for _ in range(settings.iterations):
                before = trainer.table.links
                counts = trainer.run_pass(partial(_expect, _costs(counts, settings)))
                # A link that moves changes two cells, hence the 2.
                if abs(trainer.table.links - before).sum() <= 2 * _STABLE * before.sum():
                    break
            model = cls(trainer.model(), counts, trainer.table, [_NONE_ACCEPTED] * 2, [])
        for side in (0, 1):
            if settings.batch and corpus.n_terms[side]:
                model._accept_terms(trainer, side, settings)
        return model

    def _accept_terms(self, trainer: Trainer, side: int, settings: FlowSettings) -> None:
        """Accept one side's term pairs in growing batches, until a batch can't be filled."""
        size, costs = float(settings.batch), _costs(self.position_counts, settings)
        partitions = trainer.corpus
        for round_ in count(1):
            with progress(f"Accepting terms, round {round_}", 4):
                solved, open_ = partitions.map_and_add_up(partial(self._count_open, settings, side))
                before = self.accepted[side]
                self.accepted[side] = now = _accept(before, open_, int(size))
                self._record_associations(
                    trainer.corpus,
                    side,
                    solved,
                    now.keys[np.argsort(now.ranks)][len(before.keys) :],
                )
                if len(now.keys) - len(before.keys) < int(size):
                    return
                bonds = partitions.map(partial(_bind, side, now), solved)
                trainer.run_pass(partial(_expect, costs), bonds)
            self.term_table, size = trainer.table, size * settings.growth

    def _record_associations(
        self, corpus: PartitionedCorpus, side: int, solved: Partitioned[Any], keys: Longs
    ) -> None:
        """Append the newly accepted `keys` to `associations`, as text."""
        table = corpus.add_up(partial(_count_wordings, side, keys), solved)
        found = {
            key: (*texts, round(score / n, 3), n)
            for (n, score), (key, *texts) in sorted(table.items())
        }
        assert self.associations is not None
        self.associations += [cast(Association, found[key]) for key in keys.tolist()]

    def _solve(self, settings: FlowSettings, side: int, corpus: Corpus) -> tuple[Records, Records]:
        """Translate each term of a side by solving its fertility graph.

        Returns a TRANSLATION record and an OUTCOME record for each occurrence of a term.
        """
        bound = BoundModel(
            replace(self.words, table=self.term_table), corpus, refine=settings.refine
        )
        _, soft = _free_flows(bound, _costs(self.position_counts, settings))
        texts = [
            ContentWords(
                text.tokens,
                np.ascontiguousarray(bound.text.stems[k][:, -1]),
                text.is_content & (text.is_tagged | ~bound.fillers(k)),
                text.widths > _PARTICLE_WIDTH,
            )
            for k, text in enumerate(corpus.sides)
        ]
        return translate_terms(
            seen_from(side, bound.with_collocates(soft)),
            _terms(corpus, side),
            (texts[side], texts[1 - side]),
            settings.slack,
            self.accepted[side],
        )

    def _count_open(
        self, settings: FlowSettings, side: int, corpus: Corpus
    ) -> tuple[tuple[Records, Records], Counts]:
        """Solve a partition's terms, and count the associations that are not accepted yet."""
        found, outcomes = self._solve(settings, side, corpus)
        is_open = (outcomes["rank"] == NOT_ACCEPTED) & (found["start"] < found["end"])
        open_ = Counts.of(outcomes["key"][is_open], summable(found["score"][is_open]))
        return (found, outcomes), open_

    def align(self, corpus: Corpus, settings: FlowSettings) -> None:
        """Set the corpus's links, and the translations of the terms of either side."""
        bound = BoundModel(self.words, corpus, refine=settings.refine)
        links, soft = _free_flows(bound, _costs(self.position_counts, settings))
        bound.annotate(links, lambda side: self._solve(settings, side, corpus)[0])
        if corpus.wants_posteriors:
            bound.leave_posteriors(bound.with_collocates(soft))

    def to_dict(self) -> dict[str, Any]:
        """Return the model as plain values for msgpack."""
        return {
            **self.words.to_dict(),
            "position_counts": pack(self.position_counts),
            "term_table": self.term_table.to_dict(),
            "accepted": [list(map(pack, accepted)) for accepted in self.accepted],
            "associations": self.associations,
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "FlowModel":
        """Rebuild the model from what `to_dict` gave."""
        words = WordModel.from_dict(data)
        return cls(
            words,
            unpack(data["position_counts"]).reshape(POSITION_SHAPE),
            TranslationTable.from_dict(words.table.vocabularies, data["term_table"]),
            [Accepted(*map(unpack, accepted)) for accepted in data["accepted"]],
            data.get("associations"),
        )
