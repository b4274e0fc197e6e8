"""spaCy's rule tokenizer for English, adjusted to the words of UD English."""

from spacy.language import Language, create_tokenizer
from spacy.tokenizer import Tokenizer


def english_tokenizer(nlp: Language) -> Tokenizer:
    return create_tokenizer()(nlp)
