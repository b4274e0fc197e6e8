"""What decides the result of parsing a file."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.names import Format, Input

if TYPE_CHECKING:
    from spacy.language import Language

# Not taken from `pipeline.loading`, since importing that imports spaCy.
PRETRAINED = Path(__file__).parents[1] / "pretrained"


@dataclass(frozen=True)
class JobSettings:
    model: str
    decoder: str | None = None
    hierarchical: bool | None = None
    beam_width: int | None = None
    input: Input | None = None
    encoding: str | None = None
    format: Format = Format.conllu
    # When the model's files last changed, to tell a retrained model from the old one.
    model_time: int = 0

    def load_pipeline(self) -> "Language":
        from ..pipeline.loading import load

        return load(
            self.model,
            decoder=self.decoder,
            hierarchical=self.hierarchical,
            beam_width=self.beam_width,
        )


def locate_model(model: str) -> tuple[str, int]:
    """The model as any worker can find it, and its `model_time`."""
    is_bundled = model.isalpha() and (PRETRAINED / model).is_dir()
    folder = PRETRAINED / model if is_bundled else Path(model).resolve()
    if not (folder / "config.cfg").is_file():
        return model, 0  # Loading it will say what is wrong.
    changed = max(file.stat().st_mtime_ns for file in folder.rglob("*"))
    return model if is_bundled else str(folder), changed
