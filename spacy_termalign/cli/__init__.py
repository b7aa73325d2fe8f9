"""The `termalign` command."""

import gc
import io
import os
import re
import sys
from importlib.metadata import version
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from termalign_launcher import tune_process

from ..execution.workers import stop_workers
from ..reporting import TermalignError
from .align import align
from .check import check
from .concordance import concordance
from .convert import convert
from .dictionary import dictionary
from .evaluate import evaluate
from .extract import extract
from .keywords import keywords
from .sentences import sentences
from .tags import tags
from .terminal import printable, reporting_to_terminal
from .terms import terms
from .train import train

_COMMANDS = (
    *(extract, check, concordance, align, tags, train, dictionary),
    *(terms, sentences, keywords, convert, evaluate),
)


class _Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        """Return the help, blanking the types that some Typer versions put after arguments."""
        return re.sub(
            r"<(list\[Path\]|path|str)>", lambda m: " " * len(m[0]), super().get_help(ctx)
        )


app = typer.Typer(
    name="termalign",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in _COMMANDS:
    app.command(cls=_Command, no_args_is_help=True)(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"spacy-termalign {version('spacy-termalign')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Turn translated text into a bilingual glossary.

    Start with: termalign extract memory.tmx -o glossary.tbx
    """


def main() -> None:
    """Run the command on `sys.argv`, and stop its workers however it ends."""
    tune_process()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack some characters
    try:
        run(sys.argv[1:])
    finally:
        stop_workers()
        gc.freeze()  # so that the collection at exit has nothing to scan


def run(arguments: list[str]) -> None:
    """Run the command. An input or system error is printed in one line, and exits with 1."""
    try:
        try:
            with reporting_to_terminal():
                app(arguments, prog_name="termalign")
        finally:
            _flush_output()
    except BrokenPipeError:
        pass  # the program that reads our output, such as `head`, has all that it wants
    except (TermalignError, OSError) as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(1)


def _flush_output() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        # Discard the rest, or Python would raise the error again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise
