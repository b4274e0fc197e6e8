"""Preparing the student: a new pipeline, or a trained one with more words."""

from collections.abc import Iterator

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry

from ...models.biaffine.embed import add_frequent_features, word_embeddings
from ...pipeline.parser import parser_of
from ...tokenizers.chinese.segmenter import Segmenter
from ...tokenizers.multiword.tokenizer import MultiwordTokenizer
from ..corpus import to_example
from .data import Mixture, generated

# Words of the labelled text from which the vocabulary is learned.
VOCABULARY_WORDS = 500_000
# A new student reads more, for its segmenter or else for its vocabulary. Each of the
# two then takes megabytes, so it is not done for both.
MORE_WORDS = 2_500_000
GENERATED_WORDS = 40_000
# With this much text, a network needs far less regularisation than on a treebank.
MODEL = "components.depcomp.model"
OVERRIDES = {
    f"{MODEL}.perturbation": 0.0,
    f"{MODEL}.tok2vec.word_dropout": 0.2,
    f"{MODEL}.tok2vec.feature_dropout": 0.1,
}


def initialize_student(nlp: Language, data: Mixture) -> None:
    """Initialize a new student as its config says, from a sample of the data."""
    settings = registry.resolve(nlp.config.interpolate()["initialize"])
    n_words = MORE_WORDS
    if isinstance(nlp.tokenizer, Segmenter):
        lexicon = settings["tokenizer"].get("lexicon")
        nlp.tokenizer.initialize(
            lambda: _examples(nlp, data, MORE_WORDS), lexicon=lexicon
        )
        n_words = VOCABULARY_WORDS
    parser = parser_of(nlp)
    examples = list(_examples(nlp, data, n_words))
    if isinstance(nlp.tokenizer, MultiwordTokenizer):
        nlp.tokenizer.initialize(lambda: examples)
    parser.initialize(lambda: examples, **settings["components"].get(parser.name, {}))


def prepare_to_adapt(nlp: Language, data: Mixture) -> None:
    """Give the text's frequent words vectors of their own, and teach the segmenter."""
    parser = parser_of(nlp)
    docs = [example.reference for example in _examples(nlp, data, VOCABULARY_WORDS)]
    for embed in word_embeddings(parser.model):
        add_frequent_features(embed, docs)
    if isinstance(nlp.tokenizer, Segmenter):
        nlp.tokenizer.adapt(docs)


def _examples(nlp: Language, data: Mixture, max_words: int) -> Iterator[Example]:
    """Yield examples of the gold sentences, some labelled ones and generated text."""
    sources, n_words = [], 0
    for sentence in data.sample(max_words):
        if (n_words := n_words + len(sentence)) < VOCABULARY_WORDS // 2:
            sources.append(sentence)
        yield to_example(nlp.vocab, [sentence])
    n_generated = min(GENERATED_WORDS, n_words // 10)
    for document in generated(nlp, sources, n_generated):
        yield to_example(nlp.vocab, document)
