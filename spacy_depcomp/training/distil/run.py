"""The steps of `depcomp distil`, from labelled shards to a finished student."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from spacy.language import Language
from spacy.util import load_model_from_config
from thinc.api import fix_random_seed

from ...formats.conll import read_treebank
from ...formats.sentence import Sentence
from ...io.fingerprints import file_fingerprint, model_fingerprint
from ...models.biaffine.embed import NAME as WORD_EMBED
from ...pipeline.loading import load
from ..configs import choose_config, overridden
from ..pruning import RETRAINING_RATE
from .data import Mixture
from .export import end_on_treebank, export_student, prune_student, raw_text_scores
from .loop import Checkpoint, train_student
from .student import OVERRIDES, initialize_student, parser_of, prepare_to_adapt

# Epochs and learning rate. Adapting gently keeps what the student knows of other text.
FROM_SCRATCH, ADAPTING = (6, 0.004), (3, 0.0007)


@dataclass
class Distillation:
    """The training of one student: the pipeline that `student` names, or a new one."""

    lang: str
    student: str | None
    gold: Sequence[Path]
    dev: Path | None
    epochs: int | None
    prune: float

    def __post_init__(self) -> None:
        """Read the treebanks and the student, so that faults show before labelling."""
        self.gold_sentences = [s for path in self.gold for s in self._read(path)]
        self.dev_sentences = self._read(self.dev) if self.dev else []
        if self.student is None:
            overrides = OVERRIDES | {"nlp.lang": self.lang}
            config = overridden(choose_config(self.lang, None), overrides)
            self.nlp = load_model_from_config(config, auto_fill=True)
            return
        self.nlp = load(self.student)
        model = parser_of(self.nlp).model
        if self.nlp.lang != self.lang:
            raise ValueError(
                f"The teacher's language is {self.lang}, but the student's is "
                f"{self.nlp.lang}."
            )
        if (
            "tok2vec" not in model.ref_names
            or model.get_ref("tok2vec").name != WORD_EMBED
        ):
            raise ValueError(
                f"{self.student} cannot be a student: it needs the default network, "
                "on depcomp.WordEmbed.v1."
            )

    def scores(self, nlp: Language, held_out: Path) -> dict[str, float]:
        """Return the LAS from raw text, against the teacher and any dev treebank."""
        sets = {
            "agreement with the teacher": self._read(held_out),
            "dev treebank": self.dev_sentences,
        }
        return {name: raw_text_scores(nlp, s).las for name, s in sets.items() if s}

    def train(self, shards: Sequence[Path], checkpoint_path: Path) -> Iterator[float]:
        """Train, or resume a stopped run, and yield the share that is done."""
        epochs, learn_rate = ADAPTING if self.student else FROM_SCRATCH
        self.epochs = self.epochs or epochs
        self.data = Mixture(shards, self.gold_sentences)
        run = (
            self.student and model_fingerprint(self.student),
            list(map(file_fingerprint, [*self.gold, *shards])),
            self.epochs,
            bool(self.prune),
        )
        checkpoint = Checkpoint(checkpoint_path, repr(run))
        if not checkpoint.is_usable():
            fix_random_seed(0)
            (prepare_to_adapt if self.student else initialize_student)(
                self.nlp, self.data
            )
        # The retraining after pruning takes the rate the rest of the way to zero.
        rates = learn_rate, min(learn_rate, RETRAINING_RATE) if self.prune else 0
        return train_student(self.nlp, self.data, self.epochs, rates, checkpoint)

    def export(self, held_out: Path) -> Language:
        """Return the finished student: pruned if that was asked for, and calibrated."""
        dev = self.dev_sentences or self._read(held_out)
        if self.prune:
            prune_student(self.nlp, self.data, self.epochs or 1, dev, self.prune)
        if self.student is None:
            end_on_treebank(self.nlp, self.data, dev)
        return export_student(self.nlp, self.data, dev, self.dev)

    def _read(self, path: Path) -> list[Sentence]:
        sentences = list(read_treebank(path, None, self.lang))
        if not any((sentence.heads >= 0).any() for sentence in sentences):
            raise ValueError(f"{path}: the treebank has no trees.")
        return sentences
