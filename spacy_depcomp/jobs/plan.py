"""Which files a corpus job reads, and where each result goes."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..io.compression import without_compression


class Task(NamedTuple):
    source: Path
    target: Path


def files_of(inputs: Sequence[Path], excluded: Path | None = None) -> list[Path]:
    """Return the files that a command's arguments stand for: standard input, if
    none."""
    return [
        file
        for path in inputs or [Path("-")]
        for file in (_files_in(path, excluded) if path.is_dir() else [path])
    ]


def _files_in(folder: Path, excluded: Path | None) -> Iterator[Path]:
    """Yield all files at any depth, by name, but for hidden and `excluded` ones."""
    visited = set()
    excluded = excluded and excluded.resolve()

    def walk(path: Path) -> Iterator[Path]:
        real = Path(os.path.realpath(path))
        if real == excluded or real in visited:
            return
        if path.is_dir():
            visited.add(real)
            for name in sorted(os.listdir(path)):
                if not name.startswith("."):
                    yield from walk(path / name)
        elif path.is_file() or not path.exists():  # A broken link is to be reported.
            yield path

    return walk(folder)


def plan(
    inputs: Sequence[Path],
    output: Path,
    suffix: str,
    source_name_of: Callable[[Path], str | None] = lambda result: None,
) -> list[Task]:
    """Return a task for each file, with results that mirror the inputs' folders.

    `suffix` takes the place of a file's own. It goes after it where two files differ
    in nothing else, in this run or, as `source_name_of` tells, in an earlier one.
    """
    places: list[tuple[Path, Path]] = []
    for path in inputs:
        if path.resolve() == output.resolve():
            raise ValueError(f"{output}: the output folder cannot be the input folder")
        if path.is_dir():
            top = output / path.resolve().name if len(inputs) > 1 else output
            places += [(f, top / f.relative_to(path)) for f in _files_in(path, output)]
        else:
            places.append((path, output / path.name))
    if not places:
        raise ValueError(f"{inputs[0]}: there are no files in this folder")
    stems = Counter(_stem(place) for _, place in places)
    tasks = []
    for source, place in places:
        stem = _stem(place)
        short, long = Path(f"{stem}{suffix}"), Path(f"{place}{suffix}")
        if owner := source_name_of(short):
            is_free = owner == source.name
        else:
            is_free = stems[stem] == 1 and source_name_of(long) != source.name
        tasks.append(Task(source, short if is_free else long))
    _check_targets(tasks)
    # Large files first, so that no worker is left with one when the others are idle.
    return sorted(tasks, key=lambda task: -size_of(task.source))


def _stem(path: Path) -> Path:
    return without_compression(path).with_suffix("")


def size_of(file: Path) -> int:
    return file.stat().st_size if file.exists() else 0


def _check_targets(tasks: Sequence[Task]) -> None:
    sources = {source.resolve() for source, _ in tasks}
    writers: dict[Path, Path] = {}
    for source, target in tasks:
        if target.resolve() in sources:
            raise ValueError(f"{target}: this input would be overwritten")
        if target in writers:
            raise ValueError(f"{writers[target]} and {source} would both be {target}")
        writers[target] = source
