"""Copy the morphologizer of a trained pipeline into the package, as the English tagger."""

import shutil
from pathlib import Path

import spacy
import typer
from thinc.api import Config


def main(pipeline: Path, output: Path) -> None:
    config = spacy.util.load_config(pipeline / "config.cfg", interpolate=True)
    architecture = Config({"model": config["components"]["morphologizer"]["model"]})
    architecture.to_disk(output / "architecture.cfg")
    shutil.copy(pipeline / "morphologizer" / "model", output / "weights.msgpack")
    labels = spacy.load(pipeline).get_pipe("morphologizer").labels
    (output / "labels.txt").write_text("".join(f"{label}\n" for label in labels), "utf8")


if __name__ == "__main__":
    typer.run(main)
