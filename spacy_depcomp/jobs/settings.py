"""What decides the result of parsing a file."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..formats.names import Format, Input
from ..io.pipelines import is_bundled, pipeline_folder

if TYPE_CHECKING:
    from spacy.language import Language


@dataclass(frozen=True)
class JobSettings:
    model: str
    decoder: str | None = None
    hierarchical: bool | None = None
    beam_width: int | None = None
    line_breaks: str | None = None
    encoder: str | None = None
    input: Input | None = None
    encoding: str | None = None
    format: Format = Format.conllu
    # It tells a retrained model from the old one at the same path.
    model_fingerprint: str | None = None
    field: str | None = None
    words: str | None = None
    enhanced: bool = False
    # Whether CoNLL-U gets comments with the subjects of clauses, for a student.
    subjects: bool = False
    scheme: str | None = None
    markup: bool | None = None
    dictionary: str | None = None
    dictionary_fingerprint: str | None = None

    def load_pipeline(self) -> "Language":
        from ..pipeline.loading import load

        return load(
            self.model,
            decoder=self.decoder,
            hierarchical=self.hierarchical,
            beam_width=self.beam_width,
            line_breaks=self.line_breaks,
            encoder=self.encoder,
            words=self.words,
            scheme=self.scheme,
            markup=self.markup,
            dictionary=self.dictionary,
        )


def locate_model(model: str) -> str:
    """Return the model's bundled name or its absolute path, for any worker to load."""
    return model if is_bundled(model) else str(pipeline_folder(model) or model)
