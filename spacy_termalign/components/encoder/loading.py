"""Finding an encoder's tokenizer and weights, with one clear line for whatever goes wrong."""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...reporting import TermalignError

RECOMMENDED = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
_SAFELY = {"trust_remote_code": False}


def require_extra() -> None:
    """Raise `TermalignError` unless torch and transformers are installed."""
    if not (find_spec("torch") and find_spec("transformers")):
        raise TermalignError(
            "An encoder needs torch and transformers. Install the extra, in the project's "
            'folder: pip install ".[neural]"'
        )


def _reason(name: str, error: Exception) -> str:
    message = " ".join(str(error).split())
    if "trust_remote_code" in message:
        return "it needs code of its own, which is never run"
    if os.path.isfile(name):  # noqa: PTH113
        return "this is a file, and an encoder is a folder"
    if isinstance(error, OSError) and not os.path.isdir(name):  # noqa: PTH112
        return "there is no such folder, and the Hugging Face hub lacks it or can't be reached"
    return message.partition(". ")[0].removesuffix(".")[:200] or type(error).__name__


@contextmanager
def explaining(name: str) -> Iterator[None]:
    """Silence the libraries, which report every layer that is left out and every retry."""
    require_extra()
    from transformers.utils import logging as reports

    loggers = [logging.getLogger(library) for library in ("transformers", "huggingface_hub")]
    levels, has_bars = [logger.level for logger in loggers], reports.is_progress_bar_enabled()
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)
    reports.disable_progress_bar()
    try:
        yield
    except TermalignError:
        raise
    except Exception as error:  # each kind of model has its own ways to fail
        raise TermalignError(f"Can't use the encoder {name}: {_reason(name, error)}.") from error
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
        if has_bars:
            reports.enable_progress_bar()


def load_config(name: str) -> Any:
    from transformers import AutoConfig

    return AutoConfig.from_pretrained(name, **_SAFELY)


@lru_cache(maxsize=1)
def load_tokenizer(name: str) -> Any:
    from transformers import AutoTokenizer

    tokenizer = AutoTokenizer.from_pretrained(name, **_SAFELY)
    # Where its files are missing, transformers makes one that knows no word.
    if len(tokenizer) <= len(tokenizer.all_special_ids) + 1:
        raise ValueError("its tokenizer's files are missing")
    return tokenizer


def copy_encoder(source: str, folder: Path) -> None:
    """Copy an encoder's weights, config and tokenizer, but no other file of its folder."""
    with explaining(source):
        config, tokenizer = load_config(source), load_tokenizer(source)
    folder.mkdir(parents=True, exist_ok=True)
    # Saved anew, since the original files may record the path of a checkpoint.
    config.save_pretrained(folder)
    tokenizer.save_pretrained(folder)
    weights = list(Path(source).glob("model*.safetensors*"))
    for file in weights or Path(source).glob("pytorch_model*.bin*"):
        shutil.copyfile(file, folder / file.name)


def _best_device() -> str:
    import torch

    if torch.cuda.is_available():
        return "cuda"
    return "mps" if torch.backends.mps.is_available() else "cpu"


def load_layers(name: str, config: Any, n_layers: int, device: str | None) -> Any:
    """The model's first layers, without the weights of the others."""
    import torch
    import transformers

    config.num_hidden_layers = n_layers
    is_listed = type(config) in transformers.MODEL_FOR_TEXT_ENCODING_MAPPING
    kind = transformers.AutoModelForTextEncoding if is_listed else transformers.AutoModel
    model, report = kind.from_pretrained(
        name, config=config, dtype=torch.float32, output_loading_info=True, **_SAFELY
    )
    # transformers fills these with noise, and goes on.
    if missing := sorted(key for key in report["missing_keys"] if "pooler" not in key):
        raise ValueError(f"some of its weights are missing, such as {missing[0]}")
    model = model.get_encoder() if model.config.is_encoder_decoder else model
    return model.to(device or _best_device()).eval()
