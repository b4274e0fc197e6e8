"""`depcomp distil`: teach a small pipeline from a transformer's parses."""

import math
import shutil
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from ..formats.names import Input, check_field
from ..io.fingerprints import model_fingerprint
from ..io.reading import check_encoding
from ..jobs.cluster import run_on_cluster
from ..jobs.plan import Task, files_of
from ..jobs.processes import run_on_processes
from ..jobs.settings import JobSettings, locate_model
from .messages import FirstWarning, Progress, RecordFaults, report
from .options import Encoding, Field

# In the output folder until the pipeline is saved, so that a run can go on.
WORK_FOLDER = ".distil"


def distil(
    texts: Annotated[
        list[Path], typer.Argument(help="Files or folders, as for `parse`.")
    ],
    teacher: Annotated[
        str, typer.Option(metavar="zh_trf|en_trf|PATH", help="Labels the text.")
    ],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="DIR", help="Save the pipeline here."),
    ],
    student: Annotated[
        str | None,
        typer.Option(
            metavar="PATH", help="The pipeline to adapt. zh or en by default."
        ),
    ] = None,
    from_scratch: Annotated[
        bool, typer.Option("--from-scratch", help="Train a new pipeline instead.")
    ] = False,
    gold: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="A treebank to learn too.")
    ] = None,
    dev: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A treebank to calibrate and score on."),
    ] = None,
    labels: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep the teacher's labels here, for reuse."),
    ] = None,
    max_words: Annotated[
        int | None,
        typer.Option(
            min=1, help="Use a sample of so many words, or Chinese characters."
        ),
    ] = None,
    epochs: Annotated[
        int | None, typer.Option(min=1, help="Passes over the labelled text.")
    ] = None,
    prune: Annotated[
        float,
        typer.Option(min=0, max=100, metavar="PERCENT", help="As for `train`."),
    ] = 0,
    input: Annotated[Input | None, typer.Option(help="As for `parse`.")] = None,
    field: Field = None,
    encoding: Encoding = None,
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "-j", metavar="N", min=1, help="Processes that label."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Label on this Dask cluster.")
    ] = None,
) -> None:
    """Teach a small pipeline your own text, as a transformer parses it."""
    from ..pipeline.loading import language_of
    from ..training.distil.checks import check_language, size_warning
    from ..training.distil.run import Distillation
    from ..training.distil.shards import (
        TEXT_FOLDER,
        TextOptions,
        first_shards,
        write_shards,
    )
    from ..training.output_folder import check_output, save

    if jobs and scheduler:
        raise ValueError("give --jobs or --scheduler, not both")
    if student and from_scratch:
        raise ValueError("give --student or --from-scratch, not both")
    check_encoding(encoding)
    check_field(field, input)
    lang = language_of(teacher)
    if not (student or from_scratch):
        if lang not in ("zh", "en"):
            raise ValueError(f"no {lang} pipeline is bundled: add --from-scratch")
        student = lang
    work = output / WORK_FOLDER
    labels = labels or work / "labels"
    kept = labels.resolve()
    files = [f for f in files_of(texts, output) if kept not in f.resolve().parents]
    if not files or Path("-") in files:
        raise ValueError("name at least one file of text, or a folder that holds some")
    run = Distillation(lang, student, gold or [], dev, epochs, prune)
    inputs = [*files, *(gold or []), *filter(None, [dev])]
    inputs += [Path(name, "config.cfg") for name in (teacher, student) if name]
    check_output(output, run.nlp.component_names, inputs, has_cache=False)

    options, faults = TextOptions(lang, input, encoding, field), RecordFaults()
    first, *others = write_shards(files, labels / TEXT_FOLDER, options, faults)
    faults.summarise()
    chosen = [first, *first_shards(others, max_words)]
    check_language(chosen, lang, FirstWarning())
    held_out, *shards = _label(chosen, teacher, labels, jobs or 1, scheduler)
    if warning := size_warning(dev or held_out, lang, is_adapted=bool(student)):
        report(f"warning: {warning}")
    before = run.scores(run.nlp, held_out) if student else {}
    report("preparing the student")
    _show_progress("training", run.train(shards, work / "checkpoint.npz"))
    report("pruning and calibrating" if prune else "calibrating")
    finished = run.export(held_out)
    save(finished, output)
    for name, after in run.scores(finished, held_out).items():
        was = f"{before[name]:.1f} before, " if before else ""
        print(f"{name}, LAS from raw text: {was}{after:.1f} after")
    shutil.rmtree(work)
    report(f"Saved the finished pipeline. Try: depcomp parse --model {output}")


def _label(
    shards: list[Path], teacher: str, folder: Path, jobs: int, scheduler: str | None
) -> list[Path]:
    """Have the teacher parse each shard that has no treebank yet, and return all."""
    from ..training.distil.shards import labelled_paths

    # `mst` finds crossing arcs too, such as that of a stranded preposition.
    settings = JobSettings(
        locate_model(teacher),
        decoder="mst",
        input=Input.text,
        encoding="utf-8",
        subjects=True,
        model_fingerprint=model_fingerprint(teacher),
    )
    paths = labelled_paths(shards, folder, teacher)
    tasks = [
        Task(*pair) for pair in zip(shards, paths, strict=True) if not pair[1].exists()
    ]
    report(f"{len(tasks)} of {len(shards)} parts of the text have yet to be labelled")
    if scheduler:
        outcomes = run_on_cluster(tasks, settings, scheduler)
    else:
        outcomes = run_on_processes(tasks, settings, jobs)

    def shares() -> Iterator[float]:
        yield 0
        for count, fault in enumerate(outcomes, 1):
            if fault:
                raise ValueError(fault)
            yield count / len(tasks)

    with closing(outcomes):
        _show_progress("labelling", shares())
    return paths


def _show_progress(name: str, shares: Iterator[float]) -> None:
    """Run `shares`, which does the work and yields how much is done, and show that."""
    progress, first, start = Progress(), next(shares, 0), monotonic()
    try:
        for share in shares:
            left = (monotonic() - start) * (1 - share) / max(share - first, 1e-9)
            progress.show(f"{name}: {share:.0%}, about {math.ceil(left / 60)} min left")
    finally:
        progress.clear()
