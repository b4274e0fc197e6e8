"""The `depcomp` component."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import srsly
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc, Span
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.util import minibatch
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer, set_dropout_rate

from ..decoders.registry import decoder_names, get_decoder
from ..inference.clauses.gaps import with_commas
from ..inference.constraints import Constraints
from ..inference.gold import arc_labels, read_gold
from ..inference.kbest import kbest_parses
from ..inference.predict import parse_words
from ..inference.result import Parse, Temperatures
from ..inference.settings import Settings
from ..inference.words import Words
from ..models.biaffine.embed import set_resources
from ..models.doc_batch import DocBatch
from ..models.interface import Gold, ModelOutput
from ..models.morphology import NO_MORPHOLOGY, Morphology
from ..resources.lexicon import Lexicon
from ..resources.word_vectors import WordVectors
from ..syntax.noun_chunks import UD_SIGNS
from ..threads import map_in_threads
from ..tokenizers.multiword.records import copy_multiword_tokens
from . import storage
from .annotation import LEAF_LABELS, annotate
from .devices import keep_on_cpu
from .expanding import expand, with_whole_words
from .listeners import listeners_of, with_upstream_output
from .patches import extend_spacy, set_noun_chunker, sourcing_pipelines
from .pretrained import build_model, open_pretrained
from .scheme import set_clearnlp_scheme
from .scoring import tagging_scores
from .segmenting import CharacterMerger, merger_for, splits_characters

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
        *,
        pretrained: str | None = None,
        inherited: Sequence[str] = (),
    ) -> None:
        """Make the component for the pipeline `nlp`.

        Unless it is trained or loaded first, it takes the parser of the `pretrained`
        pipeline when it needs weights, and that parser's `inherited` settings.
        """
        keep_on_cpu(model)
        self._upstream = nlp if listeners_of(model) else None
        self.vocab, self.model, self.name = vocab, model, name
        self.settings, self.scorer = settings, scorer
        self.cfg: dict[str, Any] = {
            "labels": [],
            "initialized": False,
            "temperatures": {},
        }
        self.merger: CharacterMerger | None = None
        self._pretrained, self._inherited = pretrained, inherited
        self._configured = model, settings
        self._needs_words = nlp is not None and splits_characters(nlp)
        if pretrained and settings.scheme == "ud":
            # Set the noun chunker here: under n_process, the parent never parses.
            set_noun_chunker(vocab)
        if not pretrained or pretrained == vocab.lang:
            _check_fit(model, settings)
        extend_spacy()

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name == "name" and (pipelines := sourcing_pipelines(sys._getframe(1))):
            self._take_pretrained()
            # Set the noun chunker here: under n_process, the parent never parses.
            self._prepare(pipelines[0].vocab)
            self.merger = self.merger or merger_for(*pipelines)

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
        """Add a label, and return 1 if it is new. A trained model loses nothing."""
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

    def __call__(self, doc: Doc) -> Doc:
        self.parse_batch([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Parse a stream of Docs in batches, of which `threads` overlap."""
        self._take_pretrained()
        batches = minibatch(stream, batch_size)
        for docs in map_in_threads(self.parse_batch, batches, self.settings.threads):
            yield from docs

    def parse_batch(self, docs: list[Doc]) -> list[Doc]:
        """Parse the Docs and return them; or none, if an error handler skips them."""
        try:
            self.require_weights()
            if self.merger:
                self.merger(docs)
            self.set_annotations(docs, self.predict(docs))
        except Exception as error:
            self.get_error_handler()(self.name, self, docs, error)
            return []
        return docs

    def encode(self, docs: list[Doc]) -> ModelOutput:
        """Run the model on the Docs, before their sentences are known."""
        self.require_weights()
        if self._upstream is not None:
            docs = with_upstream_output(self._upstream, self.model, docs)
        return self.model.predict(DocBatch.of(docs, self.settings.markup))

    def predict(self, docs: Iterable[Doc]) -> Parse:
        """Return the parse of the Docs, which are left unchanged."""
        blank = self.blank_parse(with_whole_words(docs))
        if not len(blank.words):
            return blank
        words, places = with_commas(blank.words, self.settings)
        parse = parse_words(blank.blank(words), self.encode(words.docs))
        return parse.of_words(blank.words, places)

    def set_annotations(self, docs: Iterable[Doc], scores: Parse) -> None:
        docs = list(docs)
        for vocab in {doc.vocab for doc in docs}:
            self._prepare(vocab)
        for doc in docs:
            doc.noun_chunks_iterator = doc.vocab.get_noun_chunks  # type: ignore[attr-defined]
        expansions = [expand(doc) if doc.user_data else None for doc in docs]
        parsed = [e.words if e else d for d, e in zip(docs, expansions, strict=True)]
        annotate(parsed, scores)
        for expansion in filter(None, expansions):
            expansion.copy_parse()
        if self.settings.scheme == "clearnlp":
            set_clearnlp_scheme(docs, scores.words.docs.tagging[:, 0] != 0)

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
        if self.settings.scheme != "ud":
            raise ValueError(
                'Constraints need scheme="ud": they name the arcs of a UD tree, which '
                f"scheme={self.settings.scheme!r} then changes."
            )
        parse, given = self.blank_parse([doc]), (root, heads, labels, [*subtrees])
        wanted = Constraints(parse.words, self.labels, *given)
        if expansion := expand(doc):
            parse = self.blank_parse([expansion.words])
            given = expansion.constraints(*given)
            wanted = Constraints(parse.words, self.labels, *given)
        if len(parse.words):
            parse = wanted.complete(parse, self.encode)
        self.set_annotations([doc], parse)
        return doc

    def nbest(self, sentence: Doc | Span, k: int) -> list[tuple[Doc, float]]:
        """Return the k best labelled trees of one sentence, as Docs with scores."""
        doc = sentence[:].as_doc() if len(sentence) else Doc(sentence.vocab)
        if len(sentence):
            copy_multiword_tokens(sentence[:], doc)
        found = []
        blank = self.blank_parse(with_whole_words([doc]))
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
        if "pretrained" in self.cfg:
            self._use_model(None)
            self.cfg, self.merger = {"labels": []}, None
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
        self.model.initialize(X=self._predicted(examples), Y=gold)
        self.cfg["initialized"] = True

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Learn from a batch of examples, and add any labels that are new."""
        # Someone who forgot `initialize` must not fine-tune a bundled parser unawares.
        self._refuse_untrained()
        examples = list(examples)
        validate_examples(examples, "Parser.update")
        for label in arc_labels(examples):
            self.add_label(label)
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        if any(map(len, docs := self._predicted(examples))):
            set_dropout_rate(self.model, drop)
            output, backprop = self.model.begin_update(docs)
            loss, gradient = self.get_loss(examples, output)
            backprop(gradient)
            if sgd:
                self.finish_update(sgd)
            losses[self.name] += loss
        return losses

    def get_loss(
        self, examples: Iterable[Example], scores: ModelOutput | Parse
    ) -> tuple[float, Any]:
        """Return the loss and gradient of the model's output for the examples."""
        examples = list(examples)
        if isinstance(scores, Parse):
            scores = self.encode([example.predicted for example in examples])
        return scores.loss(self._gold(examples), self.settings.decoder)

    def score(self, examples: Iterable[Example], **options: Any) -> dict[str, Any]:
        """Return the scorer's scores, and those of the tags and lemmas that we set."""
        examples = list(examples)
        scores = super().score(examples, **options)
        if self.scorer is None:
            return scores
        return tagging_scores(examples, self.model) | scores

    # Saving

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        exclude = list(exclude)
        parts = self._dump(exclude)
        if "vocab" not in exclude:
            parts["vocab"] = self.vocab.to_bytes(exclude=exclude)
        return srsly.msgpack_dumps(parts)

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "Parser":
        parts, exclude = storage.unpack(bytes_data), list(exclude)
        self._restore(parts, exclude)
        if "vocab" in parts and "vocab" not in exclude:
            self.vocab.from_bytes(parts["vocab"], exclude=exclude)
        self._prepare(self.vocab)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        exclude = list(exclude)
        parts = self._dump(exclude)
        Path(path).mkdir(parents=True, exist_ok=True)
        Path(path, storage.SEGMENTER).unlink(missing_ok=True)
        for name, data in parts.items():
            Path(path, name).write_bytes(data)
        if "vocab" not in exclude:
            self.vocab.to_disk(Path(path, "vocab"), exclude=exclude)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "Parser":
        exclude = list(exclude)
        names = [name for name in storage.PARTS if name not in exclude]
        if Path(path, storage.SEGMENTER).is_file():
            names.append(storage.SEGMENTER)
        self._restore({name: Path(path, name).read_bytes() for name in names}, exclude)
        if "vocab" not in exclude and Path(path, "vocab").is_dir():
            self.vocab.from_disk(Path(path, "vocab"), exclude=exclude)
        self._prepare(self.vocab)
        return self

    def _dump(self, exclude: list[str]) -> dict[str, bytes]:
        self._take_pretrained()
        parts = storage.dump(self.cfg, self.model, exclude)
        if self.merger:
            parts[storage.SEGMENTER] = self.merger.to_bytes()
        return parts

    def _restore(self, parts: dict[str, bytes], exclude: list[str]) -> None:
        if "cfg" in parts and "cfg" not in exclude:
            config = storage.read_cfg(parts).get("pretrained")
            if config != self.cfg.get("pretrained"):
                self._use_model(config)
        self.cfg = storage.restore(parts, self.cfg, self.model, exclude)
        data = parts.get(storage.SEGMENTER) if self._needs_words else None
        self.merger = CharacterMerger.from_bytes(data) if data else None

    # Weights

    def require_weights(self) -> None:
        """Take the pretrained parser if that is due, or else refuse to be untrained."""
        self._take_pretrained()
        self._refuse_untrained()

    def _take_pretrained(self) -> None:
        # Labels show that the component has been trained, or is about to be.
        if self._pretrained and not self.cfg["labels"]:
            found = open_pretrained(
                self._pretrained, self.vocab.lang, self._needs_words
            )
            self._use_model(found.cfg["pretrained"], found.model)
            self.merger, self.cfg = found.merger, found.cfg
            self._prepare(self.vocab)

    def _use_model(self, config: dict | None, model: Model | None = None) -> None:
        """Change to a pretrained parser's model and settings, or with None to ours."""
        own, settings = self._configured
        if config is not None:
            own = model or build_model(config["model"])
            values: Any = config | {"decoder": get_decoder(config["decoder"])}
            settings = replace(settings, **{k: values[k] for k in self._inherited})
        _check_fit(own, settings)
        self.model, self.settings = own, settings

    def blank_parse(self, docs: list[Doc]) -> Parse:
        """Return a parse of the Docs' words that has yet to be filled in."""
        self.require_weights()
        words = Words(docs, self.settings.markup)
        return Parse(
            words, self.settings, self.temperatures, self.labels, self.morphology
        )

    def _predicted(self, examples: list[Example]) -> DocBatch:
        return DocBatch((eg.predicted for eg in examples), self.settings.markup)

    def _gold(self, examples: list[Example]) -> Gold:
        marks = self.settings.clause_marks if self.settings.hierarchical else None
        return read_gold(
            examples, self.labels, marks, self.morphology, self.settings.markup
        )

    def _prepare(self, vocab: Vocab) -> None:
        """Give a vocabulary our labels, and the noun chunker that suits them."""
        extend_spacy()
        add = vocab.strings.add
        for label in (*self.labels, *LEAF_LABELS):
            add(label)
        # A language's own chunker, if it has one, may want other labels.
        if self.settings.scheme == "ud" and not UD_SIGNS.isdisjoint(self.labels):
            set_noun_chunker(vocab)

    def _refuse_untrained(self) -> None:
        if not self.cfg["initialized"]:
            raise ValueError(
                f"The component {self.name!r} is not trained. For a trained one, use "
                'spacy_depcomp.load("zh") or ("en"), or nlp.add_pipe("depcomp", '
                'source=spacy_depcomp.load("en")). To train it, run `depcomp train` '
                "or `spacy train`, or call nlp.initialize() and then nlp.update()."
            )


def parser_of(nlp: Language) -> Parser:
    """Return the pipeline's first `depcomp` component."""
    return next(pipe for _, pipe in nlp.components if isinstance(pipe, Parser))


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
