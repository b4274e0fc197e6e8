"""The `depcomp` component."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import srsly
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc, Span
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Model

from ..decoders.registry import decoder_names, get_decoder
from ..inference.constraints import Constraints
from ..inference.gold import arc_labels, read_gold
from ..inference.kbest import kbest_parses
from ..inference.predict import parse_words
from ..inference.result import Parse, Temperatures
from ..inference.settings import Settings
from ..inference.words import Words
from ..models.biaffine.embed import set_resources
from ..models.interface import Gold, ModelOutput
from ..models.morphology import NO_MORPHOLOGY, Morphology
from ..resources.lexicon import Lexicon
from ..resources.word_vectors import WordVectors
from ..syntax.clause_roles import register_clause_roles
from ..syntax.noun_chunks import UD_SIGNS, noun_chunks
from ..tokenizers.multiword.records import copy_multiword_tokens
from . import storage
from .annotation import SPACE_LABEL, annotate
from .confidence import register_extensions
from .devices import keep_on_cpu
from .expanding import expand, with_whole_words
from .glossary import extend_glossary
from .listeners import listeners_of, with_upstream_output
from .retokenizing import follow_retokenizing
from .sourcing import check_tokenizer, sourcing_pipelines

ROOT = "ROOT"


class Parser(TrainablePipe):
    """Sets heads, labels, sentence starts, and the tags and lemmas still missing."""

    def __init__(
        self,
        vocab: Vocab,
        model: Model,
        name: str,
        settings: Settings,
        scorer: Callable | None = None,
        nlp: Language | None = None,
    ) -> None:
        """`nlp` is the pipeline with the component that the model listens to."""
        _check_fit(model, settings)
        keep_on_cpu(model)
        self._upstream = nlp if listeners_of(model) else None
        self.vocab, self.model, self.name = vocab, model, name
        self.settings, self.scorer = settings, scorer
        self.cfg: dict[str, Any] = {
            "labels": [],
            "initialized": False,
            "temperatures": {},
        }
        _extend_spacy()

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name == "name" and (pipelines := sourcing_pipelines(sys._getframe(1))):
            # Now, because under `n_process` only the workers see us parse.
            self._prepare(pipelines[0].vocab)
            check_tokenizer(*pipelines)

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.cfg["labels"])

    @property
    def label_data(self) -> tuple[str, ...]:
        return self.labels

    @property
    def morphology(self) -> Morphology:
        return self.model.attrs.get("morphology", NO_MORPHOLOGY)

    @property
    def temperatures(self) -> Temperatures:
        return Temperatures(**self.cfg["temperatures"])

    def add_label(self, label: str) -> int:
        """Returns 1 if the label is new. A trained model keeps all that it knows."""
        if not isinstance(label, str) or not label:
            raise ValueError(f"A label must be a non-empty string, not {label!r}.")
        if label in self.labels:
            return 0
        labels = list(dict.fromkeys([ROOT, *self.labels, label]))
        if self.cfg["initialized"]:
            if not self.is_resizable:
                raise ValueError(f"This model cannot learn the new label {label!r}.")
            self.model.attrs["resize_output"](self.model, len(labels))
        self.cfg["labels"] = labels
        self._prepare(self.vocab)
        return 1

    # Parsing

    def encode(self, docs: list[Doc]) -> ModelOutput:
        self._require_weights()
        if self._upstream is not None:
            docs = with_upstream_output(self._upstream, self.model, docs)
        return self.model.predict(docs)

    def predict(self, docs: Iterable[Doc]) -> Parse:
        words = Words(with_whole_words(docs))
        if not len(words):
            return self._blank_parse(words)
        output = self.encode(words.docs)
        return parse_words(words, output, self.settings, self.temperatures, self.labels)

    def set_annotations(self, docs: Iterable[Doc], scores: Parse) -> None:
        docs = list(docs)
        for vocab in {doc.vocab for doc in docs}:
            self._prepare(vocab)
        for doc in docs:
            doc.noun_chunks_iterator = doc.vocab.get_noun_chunks  # type: ignore[attr-defined]
        expansions = [expand(doc) if doc.user_data else None for doc in docs]
        parsed = [e.words if e else d for d, e in zip(docs, expansions, strict=True)]
        annotate(parsed, scores, self.labels, self.morphology)
        for expansion in filter(None, expansions):
            expansion.copy_parse()

    def parse(
        self,
        doc: Doc,
        *,
        root: int | None = None,
        heads: Mapping[int, int] | None = None,
        labels: Mapping[int, str] | None = None,
        subtrees: Iterable[Span] = (),
    ) -> Doc:
        """Parse the Doc in place, under constraints on its tokens by their indices.

        Each of `subtrees` gets exactly one word whose head is outside it. If the
        constraints cannot be met, a ValueError says why and the Doc is unchanged.
        """
        parse, given = (
            self._blank_parse(Words([doc])),
            (root, heads, labels, [*subtrees]),
        )
        wanted = Constraints(parse.words, self.labels, *given)
        if expansion := expand(doc):
            parse = self._blank_parse(Words([expansion.words]))
            given = expansion.constraints(*given)
            wanted = Constraints(parse.words, self.labels, *given)
        if len(parse.words):
            output = self.encode(parse.words.docs)
            parse = wanted.complete(output, self.settings, self.temperatures)
        self.set_annotations([doc], parse)
        return doc

    def nbest(self, sentence: Doc | Span, k: int) -> list[tuple[Doc, float]]:
        """The k best labelled trees of one sentence, as new Docs with their scores."""
        doc = sentence[:].as_doc() if len(sentence) else Doc(sentence.vocab)
        if len(sentence):
            copy_multiword_tokens(sentence[:], doc)
        found = []
        blank = self._blank_parse(Words(with_whole_words([doc])))
        for parse, score in kbest_parses(blank, self.encode, k):
            copy = doc.copy()
            self.set_annotations([copy], parse)
            found.append((copy, score))
        return found

    # Training

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: Sequence[str] | None = None,
        lexicon: Lexicon | None = None,
        vectors: WordVectors | None = None,
    ) -> None:
        validate_get_examples(get_examples, "Parser.initialize")
        examples = list(get_examples())
        self.cfg.update(initialized=False, temperatures={})
        for label in [*(labels or ()), *arc_labels(examples)]:
            self.add_label(label)
        if "morphology" in self.model.attrs:
            references = (example.reference for example in examples)
            self.model.attrs["morphology"] = Morphology.learned_from(references)
        gold = self._gold(examples)
        # With no data, spaCy passes one made-up example: then the labels must do.
        has_arcs = (gold.labels > 0).any() or len(examples) == 1
        if len(self.labels) < 2 or not has_arcs:
            raise ValueError(
                f"The training data of {self.name!r} has no labelled arcs. Give each "
                "example heads and deps, on words that match the tokenizer's."
            )
        set_resources(self.model, lexicon=lexicon, vectors=vectors)
        self.model.initialize(X=[example.predicted for example in examples], Y=gold)
        self.cfg["initialized"] = True

    def update(self, examples: Iterable[Example], **options: Any) -> dict[str, float]:
        self._require_weights()
        examples = list(examples)
        validate_examples(examples, "Parser.update")
        for label in arc_labels(examples):
            self.add_label(label)
        return super().update(examples, **options)

    def get_loss(
        self, examples: Iterable[Example], scores: ModelOutput | Parse
    ) -> tuple[float, Any]:
        """`scores` is the model's output for the examples' predicted Docs."""
        examples = list(examples)
        if isinstance(scores, Parse):
            scores = self.encode([example.predicted for example in examples])
        return scores.loss(self._gold(examples), self.settings.decoder)

    # Saving

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        exclude = list(exclude)
        parts = storage.dump(self.cfg, self.model, exclude)
        if "vocab" not in exclude:
            parts["vocab"] = self.vocab.to_bytes(exclude=exclude)
        return srsly.msgpack_dumps(parts)

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "Parser":
        parts, exclude = storage.unpack(bytes_data), list(exclude)
        self.cfg = storage.restore(parts, self.cfg, self.model, exclude)
        if "vocab" in parts and "vocab" not in exclude:
            self.vocab.from_bytes(parts["vocab"], exclude=exclude)
        self._prepare(self.vocab)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        exclude = list(exclude)
        Path(path).mkdir(parents=True, exist_ok=True)
        for name, data in storage.dump(self.cfg, self.model, exclude).items():
            Path(path, name).write_bytes(data)
        if "vocab" not in exclude:
            self.vocab.to_disk(Path(path, "vocab"), exclude=exclude)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Parser":
        exclude = list(exclude)
        names = [name for name in storage.PARTS if name not in exclude]
        parts = {name: Path(path, name).read_bytes() for name in names}
        self.cfg = storage.restore(parts, self.cfg, self.model, exclude)
        if "vocab" not in exclude and Path(path, "vocab").is_dir():
            self.vocab.from_disk(Path(path, "vocab"), exclude=exclude)
        self._prepare(self.vocab)
        return self

    def _blank_parse(self, words: Words) -> Parse:
        self._require_weights()
        return Parse(words, self.settings, self.temperatures)

    def _gold(self, examples: list[Example]) -> Gold:
        marks = self.settings.clause_marks if self.settings.hierarchical else None
        return read_gold(examples, self.labels, marks, self.morphology)

    def _prepare(self, vocab: Vocab) -> None:
        """Make ready a vocabulary: ours, or that of a pipeline that sourced us."""
        _extend_spacy()
        add = vocab.strings.add
        for label in (*self.labels, SPACE_LABEL):
            add(label)
        # A language's own chunker, if it has one, may want other labels.
        if not UD_SIGNS.isdisjoint(self.labels):
            vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]

    def _require_weights(self) -> None:
        if not self.cfg["initialized"]:
            raise ValueError(
                f"The component {self.name!r} is not trained. For a trained one, use "
                'spacy_depcomp.load("zh") or ("en"), or nlp.add_pipe("depcomp", '
                'source=spacy_depcomp.load("en")). To train it, run `depcomp train` '
                "or `spacy train`, or call nlp.initialize() and then nlp.update()."
            )


def _extend_spacy() -> None:
    """Not on import, which must change nothing for other pipelines."""
    register_extensions()
    register_clause_roles()
    follow_retokenizing()
    extend_glossary()


def _check_fit(model: Model, settings: Settings) -> None:
    accepts = model.attrs.get("accepts")
    if accepts is None:
        raise ValueError(f"The architecture {model.name!r} is not a depcomp model.")
    if not accepts(settings.decoder):
        fitting = [name for name in decoder_names() if accepts(get_decoder(name))]
        raise ValueError(
            f"The decoder {settings.decoder.name!r} does not fit the model "
            f"{model.name!r}, which works with: {', '.join(fitting)}."
        )
