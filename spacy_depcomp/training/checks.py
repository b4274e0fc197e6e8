"""Checks that find bad training input before the first step, and name its cause."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from spacy.language import Language
from spacy.training import Example
from spacy.training.initialize import load_vectors_into_model
from spacy.util import load_model_from_config, resolve_dot_names
from thinc.api import Config, Model

from ..pipeline.parser import Parser
from ..tokenizers.multiword.records import multiword_tokens
from .configs import MULTIWORD_TOKENIZER, SPACY_TOKENIZER

N_SAMPLES = 20


def build_pipeline(config: Config) -> Language:
    """Return the config's pipeline, not yet initialized."""
    try:
        return load_model_from_config(config, auto_fill=True)
    except ImportError as error:
        tokenizer = config["nlp"].get("tokenizer", {}).get("@tokenizers", "")
        if tokenizer == SPACY_TOKENIZER or not tokenizer.startswith("spacy."):
            raise ValueError(str(error)) from None
        raise ValueError(
            f"The tokenizer {tokenizer} needs a package that is not installed. To "
            f"divide text at spaces instead, train with --lang xx. spaCy says: {error}"
        ) from None


def check_input(nlp: Language) -> None:
    """Raise a ValueError if the corpora, vectors or schedule cannot be used."""
    config = nlp.config.interpolate()
    training = config["training"]
    if not isinstance(between := training["eval_frequency"], int) or between < 1:
        raise ValueError(f"training.eval_frequency must be 1 or more, not {between!r}.")
    for name in ("train", "dev"):
        path = Path(str(config["paths"].get(name)))
        if str(path) == "-" or path.is_fifo() or path.is_char_device():
            raise ValueError(f"{path}: training reads this many times, so give a file.")
    _check_corpus(nlp, "train", limit=1)
    _check_corpus(nlp, "dev", limit=None)
    _check_vectors(nlp, config["initialize"]["vectors"])


def tokenizer_warning(nlp: Language) -> str | None:
    """Return a warning if the tokenizer does not find the dev set's words.

    The scores of training cannot show that, since they use gold words.
    """
    docs = [example.reference for example in islice(_corpus(nlp, "dev"), N_SAMPLES)]
    name = nlp.config["nlp"]["tokenizer"].get("@tokenizers")
    if (
        name == SPACY_TOKENIZER
        and nlp.lang != "en"
        and any(map(multiword_tokens, docs))
    ):
        return (
            f"Warning: the treebank has multiword tokens, which {name} will not find "
            f"in raw text. Name {MULTIWORD_TOKENIZER} in the config's [nlp.tokenizer]."
        )
    n_found = sum(len(nlp.make_doc(doc.text)) for doc in docs)
    n_words = sum(map(len, docs))
    if n_words / 2 <= n_found <= n_words * 2:
        return None
    return (
        f"Warning: the tokenizer finds {n_found} words where the dev set has "
        f"{n_words}, so this pipeline will parse raw text badly. Check --lang."
    )


def _corpus(nlp: Language, name: str) -> Iterator[Example]:
    config = nlp.config.interpolate()
    [corpus] = resolve_dot_names(config, [config["training"][f"{name}_corpus"]])
    return iter(corpus(nlp))


def _check_corpus(nlp: Language, name: str, limit: int | None) -> None:
    """Raise a ValueError if a corpus is empty or, with no `limit`, has no arcs.

    The parser checks the training set's arcs itself, when it is initialized.
    """
    path = nlp.config.interpolate()["paths"].get(name)
    examples = islice(_corpus(nlp, name), limit)
    has_arcs = [example.reference.has_annotation("DEP") for example in examples]
    if not has_arcs:
        raise ValueError(f"{path}: the treebank has no sentences.")
    has_parser = any(isinstance(component, Parser) for _, component in nlp.pipeline)
    if has_parser and limit is None and not any(has_arcs):
        raise ValueError(f"{path}: the treebank has no labelled arcs to score.")


def _check_vectors(nlp: Language, source: str | None) -> None:
    models = (getattr(component, "model", None) for _, component in nlp.pipeline)
    nodes = (node for m in models if isinstance(m, Model) for node in m.walk())
    if source is not None:
        try:
            load_vectors_into_model(nlp, source)
        except OSError:
            raise ValueError(f"{source}: not a spaCy pipeline. {_VECTORS}") from None
    if not nlp.vocab.vectors.size and any(n.name == "static_vectors" for n in nodes):
        lack = f"{source} has none" if source else "none are given"
        raise ValueError(f"The config reads word vectors, but {lack}. {_VECTORS}")


_VECTORS = (
    "Make a folder of vectors with `python -m spacy init vectors`, and give it with "
    "--set paths.vectors=FOLDER."
)
