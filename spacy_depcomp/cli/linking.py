"""Tiny distributions that let `spacy.load` find the bundled pipelines by name.

spaCy asks for an installed distribution of that name. These are written as an
installer would write them, so they need no pip or network, yet pip can remove them.
"""

import hashlib
import json
import shutil
from base64 import urlsafe_b64encode
from collections.abc import Iterator
from pathlib import Path

from ..pipeline.loading import BUNDLED

PACKAGES = {
    "zh_depcomp_sm": "zh",
    "en_depcomp_sm": "en",
    "zh_depcomp_trf": "zh_trf",
    "en_depcomp_trf": "en_trf",
}
FIRST_LINE = "# Written by `depcomp link`. The weights are in spacy_depcomp.\n"
MODULE = """
__version__ = "{version}"


def load(**overrides):
    from spacy_depcomp.pipeline.loading import load_linked

    return load_linked("{pipeline}", **overrides)
"""
METADATA = """\
Metadata-Version: 2.1
Name: {package}
Version: {version}
Summary: The pipeline "{pipeline}" of spacy-depcomp, under a name for spacy.load
Requires-Dist: spacy-depcomp
"""


def link_pipelines(folder: Path) -> Iterator[str]:
    """Install a package for each bundled pipeline in `folder`, and yield its name.

    An earlier link is replaced. Anything else of the same name is a ValueError.
    """
    for package in PACKAGES:
        _check_free(folder, package)
    for package, pipeline in PACKAGES.items():
        if BUNDLED[pipeline].is_dir():
            files = _files(package, pipeline)
            for old in folder.glob(f"{package}-*.dist-info"):
                shutil.rmtree(old)
            for name, content in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
            yield package


def _check_free(folder: Path, package: str) -> None:
    """Raise a ValueError if a package that we did not write has this name."""
    module = folder / package / "__init__.py"
    if module.is_file() and module.read_bytes().startswith(FIRST_LINE.encode()):
        return
    others = [*folder.glob(f"{package}-*.dist-info"), *folder.glob(f"{package}.py")]
    others += [path for path in folder.glob(f"{package}/*") if path.is_file()]
    if others:
        raise ValueError(
            f"{others[0]} belongs to another package named {package}. Uninstall that "
            "first."
        )


def _files(package: str, pipeline: str) -> dict[str, bytes]:
    """Return the contents of a package's files, by their paths."""
    meta = (BUNDLED[pipeline] / "meta.json").read_text("utf-8")
    version = json.loads(meta)["version"]
    names = {"package": package, "pipeline": pipeline, "version": version}
    info = f"{package}-{version}.dist-info"
    texts = {
        f"{package}/__init__.py": FIRST_LINE + MODULE.format(**names),
        f"{package}/meta.json": meta,  # for `spacy info` and `spacy validate`
        f"{info}/METADATA": METADATA.format(**names),
        f"{info}/INSTALLER": "depcomp\n",
        f"{info}/top_level.txt": f"{package}\n",
        f"{info}/entry_points.txt": f"[spacy_models]\n{package} = {package}\n",
    }
    files = {name: text.encode() for name, text in texts.items()}
    lines = [f"{name},{_hash(data)},{len(data)}\n" for name, data in files.items()]
    return files | {f"{info}/RECORD": "".join([*lines, f"{info}/RECORD,,\n"]).encode()}


def _hash(data: bytes) -> str:
    digest = urlsafe_b64encode(hashlib.sha256(data).digest())
    return f"sha256={digest.decode().rstrip('=')}"
