"""`depcomp parse`: parse files, folders or standard input."""

import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..formats.names import (
    BY_BATCH,
    Format,
    Input,
    check_enhanced,
    check_field,
    format_for,
    names_a_file,
)
from ..io.fingerprints import file_fingerprint, model_fingerprint
from ..io.pipelines import pipeline_folder, pipeline_parts
from ..io.reading import check_encoding
from ..io.writing import check_outputs
from ..jobs.plan import files_of
from ..jobs.processes import prepare_process
from ..jobs.settings import JobSettings, locate_model
from .corpus import parse_corpus, parse_shared
from .messages import FirstWarning, RecordFaults, report
from .options import (
    MODELS,
    Encoder,
    Encoding,
    Enhanced,
    Field,
    Files,
    LineBreaks,
    OutputFormat,
    Scheme,
    Text,
    WordSize,
    encoder_folder,
)
from .streams import check_name, write

if TYPE_CHECKING:
    from ..formats.stream.passages import Batch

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
            help="Running text, a sentence a line, words between spaces, a "
            "treebank, records, or text with markup. Guessed by default."
        ),
    ] = None,
    field: Field = None,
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
    words: Annotated[
        WordSize | None,
        typer.Option(help="For Chinese: the treebank's words, or a dictionary's."),
    ] = None,
    encoder: Encoder = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", "-j", metavar="N", min=1, help="Parse on so many processes."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Parse on this Dask cluster."),
    ] = None,
    enhanced: Enhanced = False,
    scheme: Annotated[
        Scheme | None,
        typer.Option(
            help="For English: UD's trees, or those of spaCy's own pipelines."
        ),
    ] = None,
    dictionary: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="For Chinese: your words, in jieba's format."
        ),
    ] = None,
    markup: Annotated[
        bool | None,
        typer.Option(
            "--markup/--no-markup",
            help="Hide HTML and Markdown within a text from the parser, or parse them.",
        ),
    ] = None,
) -> None:
    """Parse text, records, a treebank's words, or a whole folder."""
    files = files or []
    if files and text is not None:
        raise ValueError("give files or --text, not both")
    if jobs and scheduler:
        raise ValueError("give --jobs or --scheduler, not both")
    for file in files:
        if str(file) != "-":
            file.stat()  # Report a missing file before the model takes time to load.
    if dictionary and not dictionary.is_file():
        raise ValueError(f"--dictionary: there is no file {dictionary}")
    if enhanced and scheme is Scheme.clearnlp:
        raise ValueError("--enhanced extends a UD tree, and so needs --scheme ud")
    check_encoding(encoding)
    check_field(field, input)
    target = Path(output) if output else None
    is_parallel = bool(scheduler or (jobs or 1) > 1)
    is_shared = bool(scheduler or jobs)
    is_corpus = _is_folder(output, is_parallel or any(map(Path.is_dir, files)))
    format = format_for(format, None if is_corpus else target, WITH_TREES)
    check_enhanced(enhanced, format)
    if format is Format.clauses and hierarchical is None:
        hierarchical = True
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
        model_fingerprint=model_fingerprint(model) if is_corpus or is_shared else None,
        field=field,
        words=words.value if words else None,
        enhanced=enhanced,
        scheme=scheme.value if scheme else None,
        markup=markup,
        dictionary=str(dictionary.resolve()) if dictionary else None,
        dictionary_fingerprint=file_fingerprint(dictionary) if dictionary else None,
    )
    if target and is_corpus:
        parse_corpus(files, target, settings, jobs or 1, scheduler)
        return
    if is_parallel and format not in BY_BATCH:
        raise ValueError(
            f"workers cannot share one {format.value} file: choose another format, or "
            "add -o DIR for a file from each input"
        )
    check_name(target, format)
    folder = pipeline_folder(model)
    model_files = pipeline_parts(folder) if folder else []
    sources = files_of(files) if text is None else []
    check_outputs([target], [*sources, encoder, dictionary, *model_files])
    faults = RecordFaults()
    batches = _read(sources, text, settings, faults)
    if is_shared and format in BY_BATCH:
        parse_shared(batches, target, settings, jobs or 1, scheduler)
    else:
        write(_parsed(batches, settings), format, target, enhanced)
    faults.summarise()
    if faults.count:
        raise typer.Exit(1)


def _is_folder(output: str | None, is_expected: bool) -> bool:
    if not output or output == "-":
        return False
    path = Path(output)
    if path.exists():
        return path.is_dir()
    return output.endswith(("/", os.sep)) or (is_expected and not names_a_file(path))


def _read(
    files: list[Path], text: str | None, settings: JobSettings, faults: RecordFaults
) -> Iterator["Batch"]:
    from ..jobs.batches import BatchReader

    reader = BatchReader(settings, FirstWarning(), faults)
    if text is not None:
        yield from reader.read_text(io.StringIO(text, newline=None).read(), "--text")
        return
    if files == [Path("-")] and sys.stdin.isatty():
        report("reading standard input; a blank line ends a paragraph")
    yield from reader.read_files(files)


def _parsed(batches: Iterator["Batch"], settings: JobSettings) -> Iterator["Batch"]:
    prepare_process()
    from ..jobs.batch_parser import BatchParser

    return map(BatchParser(settings).parse, batches)
