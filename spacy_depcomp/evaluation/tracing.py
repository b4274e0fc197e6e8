"""The steps that build a tree, as tables of text."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..arrays import Ints
from ..decoders.arcs import ArcScores
from ..decoders.graph.derivation import eisner_spans
from ..decoders.registry import Decoder, decoder_names, get_decoder
from ..decoders.transition import TransitionDecoder
from ..decoders.transition.configuration import Configuration
from ..formats.sentence import Sentence
from ..inference.settings import LONGEST_MAX_LENGTH
from ..io.characters import one_line
from ..pipeline.parser import Parser
from ..trees.validate import projectivize, tree_fault

Rows = list[list[str]]
Trace = tuple[list[str], Rows]  # a sentence's words, and a table with a header

CHARTS = ("eisner", "eisner2")
SHOWN = 5  # words of a stack, a buffer or a span


def oracle_traces(sentences: Iterable[Sentence], name: str) -> Iterator[Trace]:
    """Yield the steps by which a decoder builds each gold tree. A projective one builds
    it with its crossing arcs lifted."""
    decoder = _traceable(get_decoder(name))
    for sentence in sentences:
        words, heads = sentence.forms, sentence.heads
        if fault := tree_fault(heads):
            raise ValueError(
                f"the sentence at line {sentence.line} is no tree: {fault}"
            )
        _check_length(len(words), LONGEST_MAX_LENGTH)
        labels = [label or "_" for label in sentence.labels]
        if isinstance(decoder, TransitionDecoder):
            yield words, _steps(decoder, decoder.oracle(heads), 1, words, labels)
        else:
            matrix = np.zeros((len(words) + 1, len(words) + 1))
            matrix[projectivize(heads), np.arange(len(words)) + 1] = 1
            yield words, _spans(ArcScores.of([matrix]), words, labels)


def model_traces(nlp: Language, docs: Iterable[Doc]) -> Iterator[Trace]:
    """Yield the steps by which the last `depcomp` parses each sentence. It must not be
    hierarchical."""
    *_, parser = (pipe for _, pipe in nlp.pipeline if isinstance(pipe, Parser))
    decoder, beam_width = (
        _traceable(parser.settings.decoder),
        parser.settings.beam_width,
    )
    for doc in map(nlp, docs):
        output = parser.encode([doc])
        for sentence in doc.sents:
            if not (tokens := [token for token in sentence if not token.is_space]):
                continue
            _check_length(len(tokens), parser.settings.max_length)
            words = [one_line(token.text) for token in tokens]
            labels = [token.dep_ for token in tokens]
            lengths = np.array([len(tokens)], dtype=np.int32)
            scores = output.scores(np.array([t.i for t in tokens]), lengths)
            if isinstance(decoder, TransitionDecoder):
                scorer = scores.actions(decoder)
                actions = decoder.actions(scorer, lengths, 0, beam_width)
                yield words, _steps(decoder, actions, scorer.n_labels, words, labels)
            elif arcs := scores.arcs():
                yield words, _spans(arcs, words, labels)


def _steps(
    decoder: TransitionDecoder,
    actions: Ints,
    n_labels: int,
    words: Sequence[str],
    labels: Sequence[str],
) -> Rows:
    """Return each action, with the stack and the buffer that it leaves."""
    names, now = ["ROOT", *words], Configuration(decoder.system, len(words), n_labels)

    def row(step: int, move: str, arc: tuple[int, int, int] | None) -> list[str]:
        stack, buffer = ([names[i] for i in part] for part in (now.stack, now.buffer))
        stack = ["…"] * (len(stack) > SHOWN) + stack[-SHOWN:]
        buffer = buffer[:SHOWN] + ["…"] * (len(buffer) > SHOWN)
        new = _arc(arc[0], arc[1], names, labels) if arc else ""
        return [str(step), move, f"[{' '.join(stack)}]", f"[{' '.join(buffer)}]", new]

    rows = [["step", "action", "stack", "buffer", "new arc"], row(0, "", None)]
    return rows + [row(i, *now.apply(action)) for i, action in enumerate(actions, 1)]


def _spans(arcs: ArcScores, words: Sequence[str], labels: Sequence[str]) -> Rows:
    names, rows = ["ROOT", *words], [["span", "kind", "head", "words", "new arc"]]
    for head, end, is_complete in eisner_spans(arcs):
        first, last = sorted((head, end))
        inside = names[first : last + 1]
        if len(inside) > SHOWN:
            inside[2:-2] = ["…"]
        kind = "complete" if is_complete else "incomplete"
        new = "" if is_complete else _arc(head, end, names, labels)
        rows.append([f"{first}-{last}", kind, names[head], " ".join(inside), new])
    return rows


def _arc(head: int, word: int, names: Sequence[str], labels: Sequence[str]) -> str:
    return f"{labels[word - 1]}({names[head]}-{head}, {names[word]}-{word})"


def _traceable(decoder: Decoder) -> Decoder:
    names = [
        name
        for name in decoder_names()
        if name in CHARTS or isinstance(get_decoder(name), TransitionDecoder)
    ]
    if decoder.name not in names:
        raise ValueError(
            f"{decoder.name} has no steps to show. Choose from: {', '.join(names)}."
        )
    return decoder


def _check_length(n_words: int, most: int) -> None:
    if n_words > most:
        raise ValueError(f"a trace takes up to {most} words a sentence, not {n_words}")
