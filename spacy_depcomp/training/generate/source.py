"""Supply sentences to build documents from: annotated ones, and the grammar's."""

from collections.abc import Callable, Sequence
from random import Random

from ...formats.sentence import MISSING, Sentence
from .grammar import LANGUAGES, load_grammar
from .lexicon import Lexicon
from .tree import Tree, Word, copy_tree, dependents, read_tree, root_of, subtree

MIN_WORDS, MAX_WORDS = 4, 14
MAX_SENTENCES = 20_000  # Enough variety; reading more only delays the first document.
STOPS = (".", "。")
PAIRED = set('"“”‘’()（）[]《》「」<>')
_MARKS = {".": ".?!", ",": ",", "-LRB-": "([", "-RRB-": ")]", "``": "“", "''": "”"}
XPOS = {mark: xpos for xpos, marks in _MARKS.items() for mark in marks}


class NoStatements(ValueError):
    """There is nothing to make documents from."""


class Source:
    def __init__(self, lang: str, sentences: Sequence[Sentence], seed: int) -> None:
        self.lang, self.rng = lang, Random(seed)
        if len(sentences) > MAX_SENTENCES:
            sentences = self.rng.sample(sentences, MAX_SENTENCES)
        self.lexicon = Lexicon(sentences)
        self.grammar = load_grammar(lang) if lang in LANGUAGES else None
        self.space = "" if lang in ("zh", "ja") else " "
        # Few Chinese sentences are short, so long ones are read for their clauses.
        limit = 60 if lang == "zh" else MAX_WORDS
        trees = [read_tree(s) for s in sentences if MIN_WORDS <= len(s) <= limit]
        trees = [tree for tree in trees if sum(w.head is None for w in tree) == 1]
        if lang == "zh":
            trees = [part for tree in trees for part in [tree, *self._clauses(tree)]]
        self.statements = [tree for tree in trees if _is_short_statement(tree)]
        if not self.statements and not self.grammar:
            raise NoStatements(
                f"no source sentence is a statement of {MIN_WORDS} to {MAX_WORDS} words"
            )

    def _clauses(self, tree: Tree) -> list[Tree]:
        """Return each whole clause between commas as a sentence of its own."""
        cuts = [i for i, word in enumerate(tree) if word.form in ("，", "。", "；")]
        clauses = []
        for start, end in zip([-1, *cuts], cuts, strict=False):
            words = tree[start + 1 : end]
            tops = [word for word in words if word.head not in words]
            if len(tops) != 1 or len(words) == len(tree) - 1:
                continue
            is_main = tops[0].label in ("root", "parataxis") or start < 0
            starts_well = words[0].label not in ("mark", "cc", "case")
            ends_well = words[-1].label not in ("mark", "case")
            if is_main and starts_well and ends_well and tops[0].upos == "VERB":
                clause = copy_tree(words)
                clauses.append([*clause, self.mark("。", root_of(clause))])
        return clauses

    def chance(self, rate: float) -> bool:
        return self.rng.random() < rate

    def draw(self, rule: str) -> Tree:
        """Return a sentence of this rule, or with no grammar an annotated one."""
        if self.grammar is None:
            return self.annotated()
        return self.grammar.draw(rule, self.lexicon, self.rng)

    def annotated(self) -> Tree:
        """Return a copy of a short annotated statement, or else a drawn one."""
        if not self.statements:
            return self.draw("Statement")
        tree = copy_tree(self.rng.choice(self.statements))
        tree[-1].after = self.space
        return tree

    def statement(self) -> Tree:
        return self.annotated() if self.chance(0.5) else self.draw("Statement")

    def rewritten(self, rewrite: Callable[[Tree], Tree | None], rule: str) -> Tree:
        """Return a rewritten annotated sentence, or if none suits, one of `rule`."""
        for _ in range(50):
            if tree := rewrite(self.annotated()):
                return tree
        return self.draw(rule)

    def word(self, form: str, upos: str, xpos: str, head: Word, label: str) -> Word:
        word = self.lexicon.word(form, upos, xpos if self.lang == "en" else MISSING)
        word.head, word.label, word.after = head, label, ""
        return word

    def mark(self, form: str, head: Word) -> Word:
        return self.word(form, "PUNCT", XPOS.get(form, "NFP"), head, "punct")


def _is_short_statement(tree: Tree) -> bool:
    stop = tree[-1]
    return (
        MIN_WORDS <= len(tree) <= MAX_WORDS
        and stop.form in STOPS
        and subtree(tree, stop) == [stop]
        and not tree[0].form[0].islower()
        and tree[0].upos != "PUNCT"
        and tree[-2].upos != "PUNCT"
        and not any(w.form in PAIRED or w.xpos == "LS" for w in tree)
        and not any(w.label == "goeswith" for w in tree)
        and bool(dependents(tree, root_of(tree), "nsubj", "nsubj:pass"))
    )
