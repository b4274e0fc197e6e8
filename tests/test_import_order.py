"""Imports go one way, so that each package can be read without those after it."""

import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "spacy_depcomp"
# As in docs/architecture.md. Each may import only those before it.
ORDER = [
    "arrays",
    "caching",
    "threads",
    "trees",
    "decoders",
    "kernels",
    "resources",
    "models",
    "tokenizers",
    "inference",
    "syntax",
    "pipeline",
    "factories",
    "io",
    "visualize",
    "formats",
    "evaluation",
    "training",
    "jobs",
    "cli",
]
# A pattern rather than `ast`, so that Cython is read too.
FROM = re.compile(r"^ *from ([\w.]+) c?import (\([^)]*|.*)", re.MULTILINE)
PLAIN = re.compile(r"^ *c?import ([\w.]+)", re.MULTILINE)


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].partition(".")[0]


SOURCES = [
    path
    for path in sorted(PACKAGE.rglob("*"))
    if path.suffix in (".py", ".pyi", ".pyx", ".pxd")
    and part_of(path) not in ("__init__", "__main__")
]


def imported_parts(path):
    text = path.read_text("utf-8")
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    names = PLAIN.findall(text)
    for module, members in FROM.findall(text):
        module = resolve_name(module, package)
        names += [f"{module}.{member}" for member in re.findall(r"\w+", members)]
    return {name.split(".")[1] for name in names if name.startswith("spacy_depcomp.")}


def test_every_package_has_a_place_in_the_order():
    assert {part_of(path) for path in SOURCES} == set(ORDER)


@pytest.mark.parametrize("part", ORDER)
def test_a_package_imports_only_those_before_it(part):
    allowed = set(ORDER[: ORDER.index(part) + 1])
    wrong = {
        str(path.relative_to(PACKAGE)): later
        for path in SOURCES
        if part_of(path) == part and (later := imported_parts(path) - allowed)
    }
    assert not wrong
