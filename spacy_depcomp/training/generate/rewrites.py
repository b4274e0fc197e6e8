"""Turn a statement into another kind of sentence, or into None if it does not suit."""

from . import english
from .lexicon import IMPERATIVE, VERB_FEATURES
from .tree import Tree, dependents, root_of, subtree, without

SMALL_WORDS = ("ADP", "DET", "CCONJ", "PART")
STATES = {"be", "have", "want", "need", "know", "think", "like", "love", "hope", "feel"}


def drop_stop(tree: Tree) -> Tree:
    last = tree[-1]
    return without(tree, [last]) if last.upos == "PUNCT" and last.head else tree


def drop_articles(tree: Tree) -> Tree:
    articles = [w for w in tree if w.label == "det" and w.lemma in ("a", "the")]
    tree = without(tree, articles)
    english.capitalise(tree)
    return tree


def title_case(tree: Tree) -> Tree:
    for word in tree:
        if word.upos not in SMALL_WORDS and not word.is_clitic:
            word.form = word.form[0].upper() + word.form[1:]
    return tree


def lower_case(tree: Tree) -> Tree:
    for word in tree:
        if word.upos != "SYM":
            word.form = word.form.lower()
    return tree


def headline(tree: Tree) -> Tree | None:
    root = root_of(tree)
    subjects = dependents(tree, root, "nsubj", "nsubj:pass")
    if not subjects or subjects[0].upos not in ("NOUN", "PROPN"):
        return None
    if any(w.is_clitic or w.upos == "PRON" for w in tree) or root.lemma == "be":
        return None
    if root.xpos == "VBD":
        is_plural = "Plur" in root.feats
        root.xpos = "VBP" if is_plural else "VBZ"
        root.form = english.inflect(root.lemma, root.xpos).replace("haves", "has")
        root.feats = VERB_FEATURES[root.xpos]
    auxiliaries = dependents(tree, root, "cop", "aux", "aux:pass")
    if root.upos != "VERB" and len(tree) < 6 or len(auxiliaries) > 1:
        return None
    tree = without(tree, [word for word in auxiliaries if word.lemma == "be"])
    return drop_articles(drop_stop(tree))


def command(tree: Tree) -> Tree | None:
    root = root_of(tree)
    if root.upos != "VERB" or root.lemma in STATES or not dependents(tree, root, "obj"):
        return None
    before = tree[: tree.index(root)]
    if dependents(tree, root, "conj", "parataxis", "nsubj:pass", "expl"):
        return None
    tree = without(tree, [word for word in before if word.head is root])
    if tree[0] is not root or any(w.xpos == "VBD" for w in tree[1:]):
        return None
    root.form, root.xpos, root.feats = root.lemma.capitalize(), "VB", IMPERATIVE
    return tree


def drop_fronted_comma(tree: Tree) -> Tree | None:
    root = root_of(tree)
    for top in dependents(tree, root, "obl", "advcl", "advmod", "obl:unmarked"):
        phrase = subtree(tree, top)
        if phrase[0] is tree[0]:
            commas = [w for w in tree[len(phrase) - 1 :][:2] if w.form == ","]
            return without(tree, commas) if commas else None
    return None
