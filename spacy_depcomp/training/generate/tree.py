"""A sentence as a list of words that point at their heads, which is easy to edit."""

from dataclasses import dataclass, replace

from ...formats.sentence import MISSING, NO_SPACE, Sentence


@dataclass(eq=False, slots=True)
class Word:
    form: str
    upos: str
    xpos: str = MISSING
    lemma: str = MISSING
    feats: str = MISSING
    label: str = "root"
    head: "Word | None" = None
    after: str = " "  # A space, a line break or nothing.
    is_clitic: bool = False  # In one multiword token with the word before it.


Tree = list[Word]


def read_tree(sentence: Sentence) -> Tree:
    tree = [Word(r[1], r[3], r[4], r[2], r[5], r[7]) for r in sentence.words]
    clitics = [i > 0 for _, size in sentence.tokens for i in range(size)]
    columns = zip(tree, sentence.heads.tolist(), sentence.spaces, clitics, strict=True)
    for word, head, space, is_clitic in columns:
        word.head = tree[head - 1] if head > 0 else None
        word.after, word.is_clitic = " " if space else "", is_clitic
    return tree


def to_sentence(tree: Tree) -> Sentence:
    ids = {word: str(i) for i, word in enumerate(tree, 1)}
    tokens: list[Tree] = []
    for word in tree:
        if word.is_clitic and tokens:
            tokens[-1].append(word)
        else:
            tokens.append([word])
    rows, text = [], ""
    for token in tokens:
        form, after = "".join(word.form for word in token), token[-1].after
        text += form + after
        misc = {"": NO_SPACE, " ": MISSING, "\n": r"SpacesAfter=\n"}[after]
        if len(token) > 1:
            span = f"{ids[token[0]]}-{ids[token[-1]]}"
            rows.append([span, form, *[MISSING] * 7, misc])
            misc = MISSING
        for w in token:
            arc = [ids[w.head], w.label] if w.head else ["0", "root"]
            tags = [w.lemma, w.upos, w.xpos, w.feats]
            rows.append([ids[w], w.form, *tags, *arc, MISSING, misc])
    return Sentence(rows, [f"# text = {text.rstrip()}"])


def copy_tree(words: Tree) -> Tree:
    """Return a copy of the words. One whose head is not among them becomes a root."""
    copies = {word: replace(word) for word in words}
    for word in copies.values():
        word.head = copies.get(word.head) if word.head else None
    return list(copies.values())


def root_of(tree: Tree) -> Word:
    return next(word for word in tree if word.head is None)


def dependents(tree: Tree, head: Word, *labels: str) -> Tree:
    return [word for word in tree if word.head is head and word.label in labels]


def subtree(tree: Tree, top: Word) -> Tree:
    def is_below(word: Word | None) -> bool:
        while word and word is not top:
            word = word.head
        return word is top

    return [word for word in tree if is_below(word)]


def without(tree: Tree, dropped: Tree) -> Tree:
    """Drop words and all that depends on them, keeping the spaces around them."""
    gone = {word for top in dropped for word in subtree(tree, top)}
    kept: Tree = []
    for word in tree:
        if word not in gone:
            kept.append(word)
        elif kept and (word.upos == "PUNCT" or word.is_clitic):
            kept[-1].after = kept[-1].after or word.after
    return kept


def attach(word: Word, head: Word, label: str) -> Word:
    word.head, word.label = head, label
    return word
