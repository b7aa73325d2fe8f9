"""Word links from mBERT's first eight layers, batched by length: the peer for speed.

Two subwords are linked where each gives the other over 0.001 of its softmax, as in awesome-align.
"""

import sys
from pathlib import Path

import torch
from transformers import AutoModel, AutoTokenizer

NAME, LAYERS, BATCH, THRESHOLD = "google-bert/bert-base-multilingual-cased", 8, 32, 0.001


def encode(texts):
    tokenizer = AutoTokenizer.from_pretrained(NAME)
    model = AutoModel.from_pretrained(NAME, num_hidden_layers=LAYERS).eval()
    encoded = tokenizer(texts, is_split_into_words=True, truncation=True)
    ids, found = encoded["input_ids"], {}
    order = sorted(range(len(ids)), key=lambda n: len(ids[n]))
    for batch in (order[start : start + BATCH] for start in range(0, len(ids), BATCH)):
        padded = tokenizer.pad({"input_ids": [ids[n] for n in batch]}, return_tensors="pt")
        for n, states in zip(batch, model(**padded).last_hidden_state, strict=True):
            found[n] = encoded.word_ids(n)[1:-1], states[1 : len(ids[n]) - 1]
    return [found[n] for n in range(len(ids))]


@torch.inference_mode()
def main(pairs, links):
    lines = Path(pairs).read_text("utf8").splitlines()
    sides = iter(encode([side.split() for line in lines for side in line.split(" ||| ")]))
    with Path(links).open("w") as file:
        for (rows, source), (columns, target) in zip(sides, sides, strict=True):
            products = source @ target.T
            linked = torch.minimum(products.softmax(0), products.softmax(1)) > THRESHOLD
            cells = {(rows[i], columns[j]) for i, j in linked.nonzero().tolist()}
            print(*(f"{i}-{j}" for i, j in sorted(cells)), file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
