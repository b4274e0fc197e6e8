"""Turn a statement into another kind of sentence, or into None if it does not suit."""

from . import english
from .lexicon import IMPERATIVE, VERB_FEATURES
from .tree import Tree, Word, attach, dependents, root_of, subtree, without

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
    """Return the statement in the present tense, without articles, "be" or a stop."""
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
    """Return the statement as an imperative, without what came before its verb."""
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
    """Return the statement without the comma after its opening adverbial."""
    root = root_of(tree)
    for top in dependents(tree, root, "obl", "advcl", "advmod", "obl:unmarked"):
        phrase = subtree(tree, top)
        if phrase[0] is tree[0]:
            commas = [w for w in tree[len(phrase) - 1 :][:2] if w.form == ","]
            return without(tree, commas) if commas else None
    return None


def upper_case(tree: Tree) -> Tree:
    for word in tree:
        word.form = word.form.upper()
    return tree


def note(tree: Tree) -> Tree | None:
    """Drop the articles, the copula and a pronoun subject, as notes do."""
    root = root_of(tree)
    if any(word.is_clitic for word in tree) or dependents(tree, root, "aux"):
        return None
    subjects = dependents(tree, root, "nsubj", "nsubj:pass")
    dropped = [word for word in subjects if word.upos == "PRON"]
    dropped += [w for w in dependents(tree, root, "cop", "aux:pass") if w.lemma == "be"]
    return drop_articles(without(tree, dropped)) if dropped else None


def caption(tree: Tree) -> Tree | None:
    """Make the verb a participle that modifies its subject."""
    root = root_of(tree)
    subjects = dependents(tree, root, "nsubj")
    if not subjects or subjects[0].upos != "NOUN" or root.upos != "VERB":
        return None
    starts_with_subject = subtree(tree, subjects[0])[0] is tree[0]
    others = dependents(tree, root, "aux", "conj", "ccomp", "advcl", "parataxis")
    if others or not starts_with_subject or root.lemma in STATES:
        return None
    root.form, root.xpos = english.inflect(root.lemma, "VBG"), "VBG"
    root.feats = "VerbForm=Ger"
    subject = subjects[0]
    subject.head, subject.label = None, "root"
    attach(root, subject, "acl")
    attach(tree[-1], subject, "punct")
    return tree


def object_question(tree: Tree) -> Tree | None:
    """Ask for the object of a complement clause, far from its verb."""
    root = verb = root_of(tree)
    while below := dependents(tree, verb, "xcomp", "ccomp"):
        verb = below[0]
    subjects, objects = dependents(tree, root, "nsubj"), dependents(tree, verb, "obj")
    if verb is root or not subjects or not objects or any(w.is_clitic for w in tree):
        return None
    is_plain = subtree(tree, subjects[0])[0] is tree[0]
    forms = {"VBD": "did", "VBZ": "does", "VBP": "do"}
    if not is_plain or root.xpos not in forms or dependents(tree, root, "conj"):
        return None
    what = Word("What", "PRON", "WP", "what", "PronType=Int", "obj", verb)
    do = Word(forms[root.xpos], "AUX", root.xpos, "do", root.feats, "aux", root)
    root.form, root.xpos, root.feats = root.lemma, "VB", VERB_FEATURES["VB"]
    if tree[0].upos != "PROPN" and tree[0].form != "I":
        tree[0].form = tree[0].form.lower()
    tree[-1].form = tree[-1].lemma = "?"
    tree = without(tree, objects)
    tree[-2].after = ""
    return [what, do, *tree]
