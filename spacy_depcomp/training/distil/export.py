"""Making a trained student into a pipeline to keep, and measuring it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.util import load_model_from_config

from ...evaluation.scores import Scores, score
from ...formats.docs import to_sentences
from ...formats.sentence import Sentence
from ...io.characters import UNSPACED_LANGUAGES
from ...pipeline.storage import round_weights
from ..calibration import calibrate
from ..corpus import to_example, treebank_reader
from ..export import FINE_TUNING_RATE
from ..parts import teach_parts
from ..pruning import prune_on, retrain
from ..subjects import cases_in, teach_subjects
from .checks import can_calibrate
from .data import Mixture
from .loop import DROPOUT, add_gradients
from .student import parser_of

# After pruning, the student goes over this share of an epoch for each that it trained.
RETRAINING_SHARE = 0.2
# The last epoch has all of the treebank, but only this many labelled shards.
LAST_SHARDS, LAST_RATE = 24, 0.0004
MAX_PART_WORDS = 4_000_000
RECORDED_SCORES = ("dep_uas", "dep_las", "sents_p", "sents_r", "sents_f")


def prune_student(
    nlp: Language, data: Mixture, epochs: int, dev: Sequence[Sentence], percent: float
) -> None:
    """Lower the ranks until `percent` of the dev words' arcs change, and retrain."""
    docs = [to_example(nlp.vocab, [sentence]).predicted for sentence in dev]
    steps = int(RETRAINING_SHARE * epochs * epoch_steps(nlp, data))
    prune_on(parser_of(nlp), updates(nlp, data, epochs), docs, percent, steps)


def end_on_treebank(nlp: Language, data: Mixture, dev: Sequence[Sentence]) -> None:
    """After much text, train for an epoch that is mostly treebank, if that helps."""
    if not data.gold or len(data.shards) <= 4 * LAST_SHARDS:
        return
    model, last = parser_of(nlp).model, Mixture(data.shards[:LAST_SHARDS], data.gold)
    weights, before = model.to_bytes(), raw_text_scores(nlp, dev).las
    retrain(model, updates(nlp, last, 0), epoch_steps(nlp, last), LAST_RATE)
    if raw_text_scores(nlp, dev).las < before:
        model.from_bytes(weights)


def updates(
    nlp: Language, data: Mixture, first_epoch: int, dropout: float = DROPOUT
) -> Iterator[None]:
    """Add a batch's gradients at each step, without end."""
    for batch in data.endless_batches(nlp, first_epoch * data.n_rounds):
        add_gradients(nlp, batch, dropout)
        yield


def epoch_steps(nlp: Language, data: Mixture) -> int:
    """Return about how many batches an epoch has."""
    return data.n_rounds * len(data.batches(nlp, 0))


def export_student(
    nlp: Language, data: Mixture, dev: Sequence[Sentence], treebank: Path | None
) -> Language:
    """Round the weights, teach the parts and subjects, and calibrate on `dev`.

    The result does not hold the training text's words.
    """
    parser = parser_of(nlp)
    round_weights(parser.model)
    if parser.settings.hierarchical:
        # Twice, since the sentences are joined at random.
        paragraphs = list(_sentence_texts(data.sample(MAX_PART_WORDS)))
        teach_parts(nlp, parser, paragraphs * 2)
        teach_subjects(nlp, parser, cases_in(data.labelled()))
    if can_calibrate(dev):
        calibrate(parser, [to_example(nlp.vocab, [sentence]) for sentence in dev])
    nlp.meta.pop("performance", None)
    if treebank:
        record_scores(nlp, treebank)
    nlp.config["training"]["optimizer"]["learn_rate"] = FINE_TUNING_RATE
    nlp.config["training"]["max_steps"] = 0
    if len(nlp.components) > 1 or nlp.vocab.vectors.size:
        return nlp
    fresh = load_model_from_config(nlp.config)
    return fresh.from_bytes(nlp.to_bytes(exclude=["vocab"]), exclude=["vocab"])


def _sentence_texts(sentences: Iterable[Sentence]) -> Iterator[list[str]]:
    """Yield the texts of each paragraph's sentences."""
    paragraph: list[str] = []
    for sentence in sentences:
        if sentence.starts_paragraph and paragraph:
            yield paragraph
            paragraph = []
        paragraph.append(sentence.text)
    yield paragraph


def record_scores(nlp: Language, treebank: Path) -> None:
    """Put scores in `nlp.meta` as `spacy train` does: on gold words, without
    punctuation."""
    scores = nlp.evaluate(list(treebank_reader(treebank)(nlp)))
    nlp.meta["performance"] = {name: scores[name] for name in RECORDED_SCORES}


def raw_text_scores(nlp: Language, sentences: Sequence[Sentence]) -> Scores:
    """Return how well the pipeline finds these trees, given only their text."""
    docs = nlp.pipe(paragraphs_of(sentences, nlp.lang))
    return score(sentences, [found for doc in docs for found in to_sentences(doc)])


def paragraphs_of(sentences: Iterable[Sentence], lang: str | None) -> list[str]:
    """Return the text of each paragraph. A treebank that marks none is one."""
    paragraphs: list[str] = []
    for sentence in sentences:
        if sentence.starts_paragraph or not paragraphs:
            paragraphs.append("")
        is_spaced = sentence.spaces[-1] and lang not in UNSPACED_LANGUAGES
        paragraphs[-1] += sentence.text + " " * is_spaced
    return paragraphs
