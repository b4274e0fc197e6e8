"""Compiles every .pyx of the package; the rest of the build is in pyproject.toml."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from Cython.Build import cythonize
from Cython.Build.Dependencies import create_dependency_tree
from setuptools import Extension, find_packages, setup

# No -march flag: vector kernels are chosen at run time, so a wheel runs anywhere.
# GCC vectorises our plain loops only at -O3.
FLAGS = (
    ["/O2"]
    if sys.platform == "win32"
    else ["-O3", "-g0", "-fno-trapping-math", "-fno-math-errno"]
)
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
}
# Cython's own support code, mostly for memoryviews, is compiled once into this module.
# A copy in each module would be two thirds of the build.
SHARED_MODULE = "spacy_depcomp._cython_shared"
# More would not help, and Windows refuses a pool of over 61 processes.
N_JOBS = min(os.cpu_count() or 1, 32)


def headers_of(path: Path) -> Iterator[str]:
    """Cython notes the headers that a file names, but not those that they include."""
    text = path.read_text("utf-8")
    for name in re.findall(r'(?:extern from|#include) "(.+?)"', text):
        if (header := path.parent / name).exists():
            yield os.path.relpath(header)
            yield from headers_of(header)


def extension_of(path: Path) -> Extension:
    cython_files = create_dependency_tree().all_dependencies(path.as_posix())
    return Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        depends=sorted({h for file in cython_files for h in headers_of(Path(file))}),
        extra_compile_args=FLAGS,
    )


def extensions() -> list[Extension]:
    shared = Extension(SHARED_MODULE, [], extra_compile_args=FLAGS)
    return cythonize(
        [shared, *map(extension_of, sorted(Path("spacy_depcomp").rglob("*.pyx")))],
        build_dir="build",
        compiler_directives=DIRECTIVES,
        nthreads=N_JOBS,
        shared_utility_qualified_name=SHARED_MODULE,
    )


# Cython's worker processes import this file on macOS and Windows.
if __name__ == "__main__":
    setup(
        options={"build_ext": {"parallel": N_JOBS}},
        # `depcomp train` needs the configs, so they are installed inside the package.
        packages=[*find_packages(include=["spacy_depcomp*"]), "spacy_depcomp.configs"],
        package_dir={"spacy_depcomp.configs": "configs"},
        ext_modules=extensions(),
    )
