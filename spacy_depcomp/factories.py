"""The component factories.

spaCy imports this module for every pipeline, so the components are imported late.
Architectures and other registered functions are entry points in pyproject.toml.
"""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from thinc.api import Model

CLAUSE_SETTINGS = {
    "clause_marks": "，；：,;:",
    "splitter": {"@misc": "depcomp.LearnedSplitter.v1"},
}
CLAUSE_ROLES = [f"span._.{x}" for x in ("predicate", "subject", "parent", "relation")]
DEFAULT_MODEL = {
    "@architectures": "depcomp.Network.v1",
    "tok2vec": {"@architectures": "depcomp.WordEmbed.v1"},
}


@Language.factory(
    "depcomp",
    assigns=[
        "token.dep",
        "token.head",
        "token.pos",
        "token.tag",
        "token.morph",
        "token.lemma",
        "token.is_sent_start",
        "doc.sents",
        "token._.head_prob",
        "token._.dep_prob",
        "span._.tree_prob",
        # If it is hierarchical. spaCy keeps one list for all of a factory's components.
        "doc.spans",
        *CLAUSE_ROLES,
    ],
    default_config={
        "model": DEFAULT_MODEL,
        "decoder": "eisner",
        "beam_width": 1,
        "max_length": 200,
        "line_breaks": "auto",
        "hierarchical": False,
        **CLAUSE_SETTINGS,
        "scorer": {"@scorers": "spacy.parser_scorer.v1"},
    },
    default_score_weights={
        "dep_uas": 0.5,
        "dep_las": 0.5,
        "dep_las_per_type": None,
        "sents_p": None,
        "sents_r": None,
        "sents_f": 0.0,
    },
)
def make_parser(
    nlp: Language,
    name: str,
    model: Model,
    decoder: str,
    beam_width: int,
    max_length: int,
    hierarchical: bool,
    clause_marks: str,
    splitter: Callable,
    scorer: Callable | None,
    line_breaks: str,
) -> Any:
    from .decoders.registry import get_decoder
    from .inference.settings import Settings
    from .pipeline.devices import keep_on_cpu
    from .pipeline.parser import Parser

    # A shared tok2vec component may be made of our layers.
    for _, component in nlp.components:
        if isinstance(other := getattr(component, "model", None), Model):
            keep_on_cpu(other)
    settings = Settings(
        get_decoder(decoder),
        beam_width,
        max_length,
        hierarchical,
        clause_marks,
        splitter,
        line_breaks,
    )
    return Parser(nlp.vocab, model, name, settings, scorer, nlp)


@Language.factory(
    "depcomp_clauses",
    assigns=["doc.spans"],
    default_config={"pipeline": "zh", **CLAUSE_SETTINGS},
)
def make_clause_finder(
    nlp: Language, name: str, pipeline: str, clause_marks: str, splitter: Callable
) -> Any:
    from .pipeline.clause_finder import ClauseFinder
    from .pipeline.loading import load
    from .pipeline.parser import Parser

    components = load(pipeline, clause_marks=clause_marks).components
    parser = next(pipe for _, pipe in components if isinstance(pipe, Parser))
    return ClauseFinder(name, parser, splitter)


# The entry points of the others import this module, so this one needs none.
@Language.factory(
    "depcomp_coarse_words", requires=["token.dep", "token.head"], retokenizes=True
)
def make_coarse_words(nlp: Language, name: str) -> Any:
    from .pipeline.coarse_words import CoarseWords

    return CoarseWords(name, nlp.tokenizer)
