"""depcomp parse"""

import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..formats.names import Format, Input, format_for, kind_of
from ..io.fingerprints import model_fingerprint
from ..io.overwriting import check_outputs
from ..io.pipelines import pipeline_folder, pipeline_parts
from ..io.reading import check_encoding
from ..jobs.plan import files_of
from ..jobs.settings import JobSettings, locate_model
from .corpus import parse_corpus
from .messages import FirstWarning, report
from .options import (
    MODELS,
    Encoder,
    Encoding,
    Files,
    LineBreaks,
    OutputFormat,
    Text,
    encoder_folder,
)
from .streams import write

if TYPE_CHECKING:
    from ..formats.passages import Passage

# A parse that is sent to `out.txt` is still meant to be a parse.
WITH_TREES = tuple(set(Format) - {Format.text, Format.lines, Format.tokens})


def parse(
    model: Annotated[
        str,
        typer.Option("--model", "-m", metavar=MODELS, help="The pipeline."),
    ],
    files: Files = None,
    text: Text = None,
    input: Annotated[
        Input | None,
        typer.Option(
            help="Running text, a sentence a line, words between spaces, or a "
            "treebank. Guessed by default."
        ),
    ] = None,
    encoding: Encoding = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="PATH", help="A file, or a folder for a corpus."
        ),
    ] = None,
    format: OutputFormat = None,
    decoder: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as eisner, mst, arc_eager.")
    ] = None,
    beam_width: Annotated[
        int | None, typer.Option(metavar="N", help="For the transition decoders.")
    ] = None,
    hierarchical: Annotated[
        bool | None,
        typer.Option("--hierarchical/--flat", help="Parse clause by clause, or not."),
    ] = None,
    line_breaks: Annotated[
        LineBreaks | None,
        typer.Option(
            help="When a single line break ends a sentence. With auto, the default, "
            "the layout decides."
        ),
    ] = None,
    encoder: Encoder = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", metavar="N", min=1, help="Processes for a corpus."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Parse a corpus on this Dask cluster."),
    ] = None,
) -> None:
    """Parse text, a treebank's words, or a whole folder."""
    files = files or []
    if files and text is not None:
        raise ValueError("give files or --text, not both")
    if jobs and scheduler:
        raise ValueError("give --jobs or --scheduler, not both")
    for file in files:
        if str(file) != "-":
            file.stat()  # Report a missing file before the model takes time to load.
    check_encoding(encoding)
    target = Path(output) if output else None
    is_parallel = bool(scheduler or (jobs or 1) > 1)
    is_corpus = _is_folder(output, is_parallel or any(map(Path.is_dir, files)))
    format = format or format_for(None if is_corpus else target, WITH_TREES)
    settings = JobSettings(
        locate_model(model),
        decoder=decoder,
        hierarchical=hierarchical,
        beam_width=beam_width,
        line_breaks=line_breaks.value if line_breaks else None,
        encoder=encoder_folder(encoder),
        input=input,
        encoding=encoding,
        format=format,
        model_fingerprint=model_fingerprint(model) if is_corpus else None,
    )
    if target and is_corpus:
        parse_corpus(files, target, settings, jobs or 1, scheduler)
    elif is_parallel:
        raise ValueError("--jobs and --scheduler write a folder of files: add -o DIR")
    else:
        folder = pipeline_folder(model)
        model_files = pipeline_parts(folder) if folder else []
        sources = files_of(files) if text is None else []
        check_outputs([target], [*sources, encoder, *model_files])
        write(_passages(sources, text, settings), format, target)


def _is_folder(output: str | None, is_expected: bool) -> bool:
    if not output or output == "-":
        return False
    path = Path(output)
    if path.exists():
        return path.is_dir()
    return output.endswith(("/", os.sep)) or (is_expected and not kind_of(path))


def _passages(
    files: list[Path], text: str | None, settings: JobSettings
) -> Iterator["Passage"]:
    from ..jobs.file_parser import FileParser

    parser, warn = FileParser(settings), FirstWarning()
    if text is not None:
        text = io.StringIO(text, newline=None).read()
        return parser.parse_text([text], "--text", warn)
    if files == [Path("-")] and sys.stdin.isatty():
        report("reading standard input; a blank line ends a paragraph")
    return parser.parse_files(files, warn)
