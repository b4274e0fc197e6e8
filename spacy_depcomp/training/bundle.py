"""`python -m spacy_depcomp.training.bundle FOLDER`: make a pipeline a bundled one."""

import shutil
import sys
from pathlib import Path

import srsly

from ..pipeline.loading import BUNDLED

# As in pyproject.toml. spaCy would name just the release that trained it, and warn.
SPACY_VERSIONS = ">=3.8.7,<4.0.0"
UD = "https://github.com/UniversalDependencies"
SOURCES = {
    "zh": [
        (
            "UD Chinese GSDSimp r2.12",
            "Peng Qi and Koichi Yasuoka; from GSD by Shen, McDonald, Zeman and Qi",
            "CC BY-SA 4.0",
            f"{UD}/UD_Chinese-GSDSimp",
        ),
        ("jieba's dictionary", "Sun Junyi", "MIT", "https://github.com/fxsjy/jieba"),
        (
            "OpenCC's character table",
            "The OpenCC contributors",
            "Apache-2.0",
            "https://github.com/BYVoid/OpenCC",
        ),
        (
            "open-gram's language model",
            "Kefu Chai and the open-gram contributors; MDBG",
            "CC BY-SA 3.0",
            "https://github.com/sunpinyin/open-gram",
        ),
    ],
    "en": [
        (
            "UD English EWT r2.16",
            "Silveira, Dozat, Manning, Schuster, Schneider and others",
            "CC BY-SA 4.0",
            f"{UD}/UD_English-EWT",
        ),
        (
            "Brown clusters of spacy-lookups-data",
            "Explosion",
            "MIT",
            "https://github.com/explosion/spacy-lookups-data",
        ),
    ],
}


def bundle(folder: Path) -> None:
    meta = srsly.read_json(folder / "meta.json")
    sources = SOURCES[meta["lang"]]
    keys = ("name", "author", "license", "url")
    meta |= {
        "name": "depcomp",
        "version": "1.1.0",
        "spacy_version": SPACY_VERSIONS,
        "description": f"A dependency parser trained on {sources[0][0]}.",
        "author": "The spacy_depcomp developers",
        "license": "CC BY-SA 4.0",
        "sources": [dict(zip(keys, source, strict=True)) for source in sources],
    }
    srsly.write_json(folder / "meta.json", meta)
    shutil.rmtree(BUNDLED[meta["lang"]], ignore_errors=True)
    shutil.copytree(folder, BUNDLED[meta["lang"]])


if __name__ == "__main__":
    bundle(Path(sys.argv[1]))
