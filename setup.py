"""Compiles every .pyx of the package; the rest of the build is in pyproject.toml."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

# No -march flag: vector kernels are chosen at run time, so a wheel runs anywhere.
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

extensions = [
    Extension(
        ".".join(path.with_suffix("").parts),
        [path.as_posix()],
        include_dirs=[path.parent.as_posix()],
        depends=[header.as_posix() for header in path.parent.glob("*.h")],
        extra_compile_args=FLAGS,
    )
    for path in sorted(Path("spacy_depcomp").rglob("*.pyx"))
]
setup(
    options={"build_ext": {"parallel": os.cpu_count()}},
    # `depcomp train` needs the configs, so they are installed inside the package.
    packages=[*find_packages(include=["spacy_depcomp*"]), "spacy_depcomp.configs"],
    package_dir={"spacy_depcomp.configs": "configs"},
    ext_modules=cythonize(
        extensions, build_dir="build", compiler_directives=DIRECTIVES
    ),
)
