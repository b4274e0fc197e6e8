"""The tags, inflection, agreement and spacing of generated English."""

import re

from .lexicon import IMPERATIVE
from .tree import Tree, Word, dependents, root_of

TAGS = {
    "NOUN": "NN NNS",
    "PROPN": "NNP NNPS",
    "VERB": "VB VBZ VBD VBP VBG VBN",
    "AUX": "MD",
    "ADJ": "JJ JJR",
    "ADV": "RB WRB",
    "ADP": "IN RP",
    "DET": "DT WDT",
    "PRON": "PRP PRP$ WP EX",
    "NUM": "CD LS",
    "PART": "TO POS",
    "CCONJ": "CC",
    "INTJ": "UH",
    "SYM": "NFP",
}
UPOS = {xpos: upos for upos, tags in TAGS.items() for xpos in tags.split()}
CLITICS = {"n't", "'s", "'m", "'re", "'ll"}
# A verb, its past, and its participle if that differs.
_IRREGULAR = """break,broke,broken bring,brought build,built buy,bought catch,caught
come,came,come cut,cut drink,drank,drunk drive,drove,driven eat,ate,eaten feed,fed
find,found fight,fought fly,flew,flown go,went,gone hit,hit hold,held hurt,hurt
leave,left lose,lost make,made pay,paid read,read rise,rose,risen run,ran,run
fall,fell,fallen sell,sold send,sent set,set sit,sat sleep,slept speak,spoke,spoken
spread,spread take,took,taken teach,taught think,thought win,won write,wrote,written
ring,rang,rung sink,sank,sunk freeze,froze,frozen stick,stuck beat,beat,beaten
deal,dealt hear,heard light,lit shake,shook,shaken meet,met sweep,swept
sting,stung strike,struck"""
IRREGULAR = {row.split(",")[0]: row.split(",")[1:] for row in _IRREGULAR.split()}


def inflect(lemma: str, xpos: str) -> str:
    """Return the form of a noun or verb that this Penn tag asks for."""
    ends_in_y = re.search("[^aeiou]y$", lemma)
    if xpos in ("VBZ", "NNS"):
        if ends_in_y:
            return lemma[:-1] + "ies"
        return lemma + ("es" if re.search("(s|x|z|ch|sh|[gd]o|ato)$", lemma) else "s")
    if xpos not in ("VBD", "VBN", "VBG"):
        return lemma
    doubles = re.fullmatch("[^aeiou]+[aeiou][^aeiouwxy]", lemma)
    stem = lemma + lemma[-1] if doubles else lemma.removesuffix("e")
    if xpos == "VBG":
        return (lemma if lemma.endswith("ee") else stem) + "ing"
    if lemma in IRREGULAR:
        return IRREGULAR[lemma][0 if xpos == "VBD" else -1]
    return lemma[:-1] + "ied" if ends_in_y else stem + "ed"


def finish(tree: Tree) -> None:
    """Set a drawn sentence's spaces, "a" or "an", agreement and first capital."""
    for word, following in zip(tree, tree[1:], strict=False):
        following.is_clitic = following.form in CLITICS
        closes = following.xpos in (".", ",", ":", "-RRB-", "''")
        if following.is_clitic or closes or word.xpos in ("-LRB-", "``"):
            word.after = ""
        if word.form == "a" and following.form[0] in "aeio":
            word.form = "an"
    for word in tree:
        _agree(tree, word)
    capitalise(tree)


def _agree(tree: Tree, word: Word) -> None:
    """Set the features of a pronoun or verb that depend on its place in the tree."""
    if word.form in ("you", "it") and word.head:
        case = "Nom" if word.label.startswith(("nsubj", "expl")) else "Acc"
        word.feats = re.sub(r"Case=\w+", f"Case={case}", word.feats)
    if not word.xpos.startswith("VB"):
        return
    verb = word.head if word.head and word.upos == "AUX" else word
    subjects = dependents(tree, verb, "nsubj", "nsubj:pass")
    if word.xpos == "VBN" and dependents(tree, word, "aux:pass"):
        word.feats += "|Voice=Pass"
    elif word.xpos == "VB" and not subjects:
        first = verb.head if verb.head and verb.label == "conj" else verb
        is_first = word is not verb or not dependents(tree, verb, "aux")
        if first is root_of(tree) and is_first and not dependents(tree, first, "nsubj"):
            word.feats = IMPERATIVE
    elif subjects and word.xpos in ("VBD", "VBP"):
        for name in ("Number", "Person"):
            if found := re.search(rf"{name}=\w+", subjects[0].feats):
                word.feats = re.sub(rf"{name}=\w+", found[0], word.feats)
        if "Person=2" in word.feats:
            word.feats = word.feats.replace("Plur", "Sing")


def capitalise(tree: Tree) -> None:
    for word in tree:
        if word.upos != "PUNCT":
            word.form = word.form[0].upper() + word.form[1:]
            return
