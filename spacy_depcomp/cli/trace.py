"""`depcomp trace`: show each step that builds a tree."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .messages import FirstWarning
from .options import MODELS, Encoder, Encoding, Text, encoder_folder

if TYPE_CHECKING:
    from ..formats.sentence import Sentence


def trace(
    treebank: Annotated[
        Path | None,
        typer.Argument(help="Gold trees for the oracle, or words for the model."),
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(
            "--model", "-m", metavar=MODELS, help="Trace this, not the oracle."
        ),
    ] = None,
    text: Text = None,
    decoder: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A transition decoder, or eisner. The model's own, or arc_eager.",
        ),
    ] = None,
    sentence: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Only the treebank's Nth sentence."),
    ] = None,
    encoding: Encoding = None,
    encoder: Encoder = None,
) -> None:
    """Show each step that builds a tree."""
    from ..evaluation.tracing import model_traces, oracle_traces
    from ..formats.docs import to_doc
    from ..formats.text import language_warning
    from ..pipeline.loading import load
    from ..visualize.text import pad, printable

    if (treebank is None) == (text is None):
        raise ValueError("give a treebank or --text, and not both")
    if text is not None and (model is None or sentence):
        raise ValueError("--text needs --model, and takes no --sentence")
    if encoder and model is None:
        raise ValueError("--encoder needs --model")
    sentences = _sentences(treebank, sentence, encoding) if treebank else iter(())
    if model is None:
        tables, lang = oracle_traces(sentences, decoder or "arc_eager"), None
    else:
        nlp = load(
            model, decoder=decoder, hierarchical=False, encoder=encoder_folder(encoder)
        )
        docs = (to_doc(nlp.vocab, [each], annotated=False) for each in sentences)
        tables = model_traces(nlp, docs if text is None else [nlp.make_doc(text)])
        lang = nlp.lang
    warn = FirstWarning()
    for words, rows in tables:
        if warning := language_warning(" ".join(words), lang):
            warn(warning)
        print("#", printable(" ".join(words)))
        columns = [pad(list(column)) for column in zip(*rows, strict=True)]
        for cells in zip(*columns, strict=True):
            print("  ".join(cells).rstrip())
        print()


def _sentences(
    path: Path, number: int | None, encoding: str | None
) -> Iterator["Sentence"]:
    from ..formats.conll import read_treebank

    sentences = read_treebank(path, encoding)
    if number is None:
        return sentences
    if not (chosen := list(islice(sentences, number - 1, number))):
        raise ValueError(f"{path} has fewer than {number} sentences")
    return iter(chosen)
