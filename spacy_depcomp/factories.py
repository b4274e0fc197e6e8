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
CLAUSE_ROLES = "predicate subject subject_prob parent relation connective sense"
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
        *(f"span._.{name}" for name in CLAUSE_ROLES.split()),
    ],
    default_config={
        "model": DEFAULT_MODEL,
        "pipeline": None,
        # None is the pretrained parser's value; in training, "eisner" and false.
        "decoder": None,
        "hierarchical": None,
        "beam_width": 1,
        "max_length": 200,
        "line_breaks": "auto",
        "threads": 1,
        "markup": True,
        "scheme": "ud",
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
    pipeline: str | None,
    decoder: str | None,
    beam_width: int,
    max_length: int,
    hierarchical: bool | None,
    clause_marks: str,
    splitter: Callable,
    scorer: Callable | None,
    line_breaks: str,
    threads: int,
    markup: bool,
    scheme: str,
) -> Any:
    from .decoders.registry import get_decoder
    from .inference.settings import Settings
    from .pipeline.devices import keep_on_cpu
    from .pipeline.parser import Parser
    from .pipeline.pretrained import build_model

    # A shared tok2vec component may be made of our layers.
    for _, component in nlp.components:
        if isinstance(other := getattr(component, "model", None), Model):
            keep_on_cpu(other)
    settings = Settings(
        decoder=get_decoder("eisner" if decoder is None else decoder),
        beam_width=beam_width,
        max_length=max_length,
        hierarchical=bool(hierarchical),
        clause_marks=clause_marks,
        splitter=splitter,
        line_breaks=line_breaks,
        threads=threads,
        markup=markup,
        scheme=scheme,
    )
    if scheme == "clearnlp" and nlp.lang not in ("en", "xx"):
        raise ValueError(f"The scheme 'clearnlp' is for English, not for {nlp.lang!r}.")
    if not markup and hasattr(nlp.tokenizer, "markup"):
        nlp.tokenizer.markup = False
    # spaCy does not tell a factory whether the user's config names a model.
    if pipeline is None and nlp.lang in ("zh", "en"):
        is_default = model.to_bytes() == build_model(DEFAULT_MODEL).to_bytes()
        pipeline = nlp.lang if is_default else None
    given = {"decoder": decoder, "hierarchical": hierarchical}
    inherited = [key for key, value in given.items() if value is None]
    return Parser(
        nlp.vocab,
        model,
        name,
        settings,
        scorer,
        nlp,
        pretrained=pipeline,
        inherited=inherited,
    )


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
    from .pipeline.parser import parser_of

    parser = parser_of(load(pipeline, clause_marks=clause_marks))
    return ClauseFinder(name, parser, splitter)


# The entry points of the others import this module, so this one needs none.
@Language.factory(
    "depcomp_coarse_words", requires=["token.dep", "token.head"], retokenizes=True
)
def make_coarse_words(nlp: Language, name: str) -> Any:
    from .pipeline.coarse_words import CoarseWords

    return CoarseWords(name, nlp.tokenizer)
