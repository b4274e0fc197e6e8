from functools import cache
from itertools import product

import numpy as np
import pytest

from spacy_depcomp.decoders.transition import DECODERS
from spacy_depcomp.decoders.transition.configuration import Configuration
from spacy_depcomp.decoders.transition.scorer import ActionScorer
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.trees.validate import is_projective, tree_fault

LABELS = ["root", "nsubj", "det", "dobj", "prep", "pobj"]
JOHN = [2, 0, 4, 2, 2, 7, 5], [1, 0, 2, 3, 4, 2, 5]


def steps(name, heads, labels=None):
    decoder = DECODERS[name]
    configuration = Configuration(decoder.system, len(heads), max(labels or [0]) + 1)
    return [configuration.apply(action) for action in decoder.oracle(heads, labels)]


def test_worked_arc_eager():
    taken = [
        f"{move} {LABELS[arc[2]]}" if arc else move
        for move, arc in steps("arc_eager", *JOHN)
    ]
    assert ", ".join(taken).replace("-ARC", "") == (
        "SHIFT, LEFT nsubj, RIGHT root, SHIFT, LEFT det, RIGHT dobj, REDUCE, "
        "RIGHT prep, SHIFT, LEFT det, RIGHT pobj"
    )


def test_worked_arc_standard():
    order = [LABELS[arc[2]] for _, arc in steps("arc_standard", *JOHN) if arc]
    assert order == ["nsubj", "det", "dobj", "det", "pobj", "prep", "root"]


def test_worked_root_last():
    moves, arcs = zip(*steps("arc_eager_root_last", [2, 0, 2]), strict=True)
    assert moves == ("SHIFT", "LEFT-ARC", "SHIFT", "RIGHT-ARC", "REDUCE", "LEFT-ARC")
    assert arcs[-1] == (0, 2, 0)


def test_yamada_attaches_in_a_second_pass_what_was_incomplete_in_the_first():
    moves, arcs = zip(*steps("yamada", [0, 1, 2]), strict=True)
    assert moves == ("SHIFT", "SHIFT", "RIGHT-ARC", "SHIFT", "RIGHT-ARC", "LEFT-ARC")
    assert [arc[:2] for arc in arcs if arc] == [(2, 3), (1, 2), (0, 1)]


def test_list_based_builds_crossing_arcs():
    arcs = {arc[:2] for _, arc in steps("list_based", [3, 0, 2, 1]) if arc}
    assert arcs == {(3, 1), (0, 2), (2, 3), (1, 4)}


def test_illegal_actions_are_refused():
    configuration = Configuration(DECODERS["arc_eager"].system, 2)
    for action in (-1, 1, 3, 4):
        with pytest.raises(ValueError, match="not legal"):
            configuration.apply(action)


@cache
def trees_of(folder, treebank):
    paths = sorted(folder.glob(f"treebanks/{treebank}*.conllu"))
    return [sentence.heads for path in paths for sentence in read_treebank(path)]


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("treebank", ["zh", "en", "la"])
def test_oracle_rebuilds_the_treebank(shared, name, treebank):
    decoder = DECODERS[name]
    trees = trees_of(shared, treebank)
    trees = [t for t in trees if not decoder.projective or is_projective(t)]
    lengths, heads = np.array([len(t) for t in trees]), np.concatenate(trees)
    labels = np.where(heads > 0, 1 + np.arange(len(heads)) % 3, 0)
    scorer = ActionScorer(len(heads), decoder.n_moves, 4)
    built = decoder.follow(scorer, lengths, heads, labels)
    assert len(trees) > 1000
    assert np.array_equal(built, [heads, labels])


@pytest.mark.parametrize("name", ["arc_eager", "arc_eager_root_last"])
@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_dynamic_costs_match_exhaustive_search(name, n):
    """Arcs count until the last word leaves the buffer; later ones are only repairs."""
    system = DECODERS[name].system
    trees = np.array([t for t in product(range(n + 1), repeat=n) if is_tree(t)])
    padded = np.pad(trees, [(0, 0), (1, 0)]).astype(np.int32)

    def reachable(moves):
        """For each tree, the most gold arcs that any way on from here ends with."""
        now = Configuration(system, n)
        arcs = [now.apply(move)[1] for move in moves]
        if sum(move in (0, 2) for move in moves) == n:  # each word has been pushed
            built = {word: head for head, word, _ in filter(None, arcs)}
            default = 0 if system.root_last else -1
            return (trees == [built.get(i + 1, default) for i in range(n)]).sum(axis=1)
        after = {move: reachable([*moves, move]) for move in now.costs(padded[0])}
        best = np.max(list(after.values()), axis=0)
        for i, heads in enumerate(padded):
            assert now.costs(heads) == {m: best[i] - a[i] for m, a in after.items()}
        return best

    assert (reachable([]) == n).all()


def is_tree(heads):
    return heads.count(0) == 1 and not tree_fault(heads) and is_projective(heads)
