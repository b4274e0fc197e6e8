"""What `spacy.explain` says of the bundled pipelines' labels that spaCy lacks."""

from spacy.glossary import GLOSSARY

EXPLANATIONS = {
    "acl:relcl": "relative clause that modifies a noun",
    "advcl:relcl": "relative clause that modifies a whole clause",
    "aux:pass": "auxiliary that makes the passive",
    "cc:preconj": "word that opens a coordination, such as 'both' or 'either'",
    "compound:ext": "particle 得 that joins a verb to its extent or result",
    "compound:prt": "particle of a phrasal verb",
    "csubj:outer": "clausal subject of a copula whose predicate is a clause",
    "csubj:pass": "clausal subject of a passive",
    "det:predet": "word before a determiner, such as 'all' in 'all the'",
    "discourse:sp": "sentence-final particle, such as 吗 or 吧",
    "flat:foreign": "later word of a foreign phrase",
    "flat:name": "later word of a name",
    "mark:adv": "particle 地 that makes an adverbial",
    "mark:rel": "particle 的 that ends a relative clause",
    "nmod:desc": "title or description that goes with a name",
    "nmod:poss": "possessor",
    "nmod:tmod": "noun phrase that says when",
    "nmod:unmarked": "noun phrase that modifies a noun with no preposition",
    "nsubj:outer": "nominal subject of a copula whose predicate is a clause",
    "nsubj:pass": "nominal subject of a passive",
    "obl:agent": "agent of a passive",
    "obl:patient": "object put before its verb by 把 or 将",
    "obl:unmarked": "noun phrase used as an adverbial with no preposition",
    "CLAUSE": "clause: a stretch of a sentence between dividing marks",
}


def extend_glossary() -> None:
    """spaCy's own entries stand, and so do a user's."""
    if not GLOSSARY.keys() >= EXPLANATIONS.keys():
        GLOSSARY.update(EXPLANATIONS | GLOSSARY)
