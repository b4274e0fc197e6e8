"""Bundles a pipeline: `python -m spacy_depcomp.training.bundle NAME FOLDER`."""

import shutil
import sys
from pathlib import Path

import srsly

from ..pipeline.loading import BUNDLED

# As in pyproject.toml. spaCy would name just the release that trained it, and warn.
SPACY_VERSIONS = ">=3.8.7,<4.0.0"
UD = "https://github.com/UniversalDependencies"
# Each is a name, its authors, its licence and its address.
GSD = (
    "UD Chinese GSDSimp r2.12",
    "Peng Qi and Koichi Yasuoka; from GSD by Shen, McDonald, Zeman and Qi",
    "CC BY-SA 4.0",
    f"{UD}/UD_Chinese-GSDSimp",
)
EWT = (
    "UD English EWT r2.16",
    "Silveira, Dozat, Manning, Schuster, Schneider and others",
    "CC BY-SA 4.0",
    f"{UD}/UD_English-EWT",
)
GUM = (
    "The openly licensed genres of GUM",
    "Amir Zeldes and the GUM contributors",
    "CC BY 4.0; its texts CC BY 4.0, CC BY 2.5 or CC BY-SA 3.0",
    "https://github.com/amir-zeldes/gum",
)
JIEBA = ("jieba's dictionary", "Sun Junyi", "MIT", "https://github.com/fxsjy/jieba")
OPENCC = (
    "OpenCC's character table",
    "The OpenCC contributors",
    "Apache-2.0",
    "https://github.com/BYVoid/OpenCC",
)
OPEN_GRAM = (
    "open-gram's language model",
    "Kefu Chai and the open-gram contributors; MDBG",
    "CC BY-SA 3.0",
    "https://github.com/sunpinyin/open-gram",
)
BROWN = (
    "Brown clusters of spacy-lookups-data",
    "Explosion",
    "MIT",
    "https://github.com/explosion/spacy-lookups-data",
)
BERT = (
    "Chinese BERT",
    "Devlin, Chang, Lee and Toutanova",
    "Apache-2.0",
    "https://huggingface.co/google-bert/bert-base-chinese",
)
ROBERTA = (
    "RoBERTa",
    "Liu and others",
    "MIT",
    "https://huggingface.co/FacebookAI/roberta-base",
)
TEXT = ("Open text, model-labelled", "See NOTICE", "See NOTICE", "")
SOURCES = {
    "zh": [GSD, JIEBA, OPENCC, OPEN_GRAM, BERT, TEXT],
    "en": [EWT, GUM, BROWN, ROBERTA, TEXT],
    "zh_trf": [GSD, JIEBA, OPENCC, BERT, TEXT],
    "en_trf": [EWT, GUM, BROWN, ROBERTA],
}


def bundle(name: str, folder: Path) -> None:
    """Credit a pipeline's sources in its meta.json, and copy it into the package."""
    meta, sources = srsly.read_json(folder / "meta.json"), SOURCES[name]
    keys = ("name", "author", "license", "url")
    meta |= {
        "name": "depcomp_trf" if name.endswith("_trf") else "depcomp_sm",
        "version": "3.0.0",
        "spacy_version": SPACY_VERSIONS,
        "description": f"A dependency parser for the trees of {sources[0][0]}.",
        "author": "The spacy_depcomp developers",
        "license": "CC BY-SA 4.0",
        "sources": [dict(zip(keys, source, strict=True)) for source in sources],
    }
    # The table of every label's scores is most of the file, and sizes are limited.
    meta.get("performance", {}).pop("dep_las_per_type", None)
    srsly.write_json(folder / "meta.json", meta)
    shutil.rmtree(BUNDLED[name], ignore_errors=True)
    shutil.copytree(folder, BUNDLED[name])


if __name__ == "__main__":
    bundle(sys.argv[1], Path(sys.argv[2]))
