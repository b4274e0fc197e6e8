import numpy as np
import pytest

from spacy_depcomp.formats.brackets import read_brackets
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.io.errors import FormatError
from spacy_depcomp.trees.validate import tree_fault

SIMPLE = "(S (NP (NNS Owls)) (VP (VBP hunt)))"


@pytest.fixture
def convert(tmp_path):
    def convert(text, *, rules=None, encoding="utf-8", **options):
        (tmp_path / "trees.ptb").write_bytes(text.encode(encoding))
        if rules is not None:
            options["table"] = tmp_path / "rules.txt"
            options["table"].write_text(rules, encoding="utf-8")
        return list(read_brackets(tmp_path / "trees.ptb", **options))

    return convert


def arcs_of(sentence):
    arcs = zip(sentence.heads, sentence.labels, strict=True)
    return " ".join(f"{head}:{label}" for head, label in arcs)


def test_the_worked_example(convert):
    rules = """
        [heads]
        S   right  Aux VP NP AP PP
        VP  left   V VP
        NP  right  Pron N NP
        [labels]
        NP   S   VP  nsubj
        ADV  VP  VP  advmod
        NP   VP  V   dobj
        ADJ  NP  N   amod
    """
    tree = (
        "(S (NP (Pron I)) (VP (ADV really) (VP (V like) (NP (ADJ black) (N coffee)))))"
    )
    (sentence,) = convert(tree, rules=rules)
    assert arcs_of(sentence) == "3:nsubj 3:advmod 0:root 5:amod 3:dobj"


@pytest.mark.parametrize(
    ("table", "tree", "content", "function"),
    [
        (
            "en",
            """(S (NP-SBJ (PRP We))
                  (VP (MD will) (VP (VB sail) (PP (IN to) (NP (NNP Oslo)))))
                  (. .))""",
            "3:nsubj 3:aux 0:root 5:case 3:obl 3:punct",
            "2:nsubj 0:root 2:vc 3:prep 4:pobj 2:punct",
        ),
        (
            "en",
            "(S (NP (NP (NNP Ann) (POS 's)) (NN tea)) (VP (VBZ is) (ADJP (JJ cold))))",
            "3:nmod:poss 1:case 5:nsubj 5:cop 0:root",
            "3:poss 1:possessive 4:nsubj 0:root 4:acomp",
        ),
        (
            "en",
            "(S (NP-SBJ (EX There)) (VP (VBZ is) (NP-PRD (NN hope))))",
            "2:expl 0:root 2:nsubj",
            "2:expl 0:root 2:attr",
        ),
        (
            "en",
            "(NP (JJ red) (, ,) (JJ pink) (CC and) (JJ white) (NNS roses))",
            "6:amod 3:punct 1:conj 5:cc 1:conj 0:root",
            "6:amod 1:punct 1:conj 1:cc 1:conj 0:root",
        ),
        (
            "en",
            "(NP (NN olive) (NN oil) (CC and) (NN sea) (NN salt))",
            "2:compound 0:root 5:cc 5:compound 2:conj",
            "2:nn 0:root 2:cc 5:nn 2:conj",
        ),
        (
            "zh",
            """(IP (NP-SBJ (PN 她))
                   (VP (PP (P 在) (LCP (NP (NN 院子)) (LC 里)))
                       (VP (VV 种) (AS 了) (NP-OBJ (NN 梨) (PU 、) (NN 桃))))
                   (PU 。))""",
            "5:nsubj 3:case 5:obl 3:case 0:root 5:aux 5:obj 9:punct 7:conj 5:punct",
            "5:nsubj 5:prep 4:lobj 2:pobj 0:root 5:aux 5:dobj 7:punct 7:conj 5:punct",
        ),
        (
            "zh",
            """(IP (NP-SBJ (PN 这))
                   (VP (VC 是)
                       (NP-PRD (CP (WHNP-1 (-NONE- *OP*))
                                   (CP (IP (NP-SBJ (PN 我))
                                           (VP (VV 写) (NP-OBJ (-NONE- *T*-1))))
                                       (DEC 的)))
                               (NP (NN 信)))))""",
            "6:nsubj 6:cop 4:nsubj 6:acl:relcl 4:mark:rel 0:root",
            "2:nsubj 0:root 4:nsubj 5:comp 6:rcmod 2:attr",
        ),
    ],
)
def test_styles(convert, table, tree, content, function):
    assert arcs_of(convert(tree, table=table)[0]) == content
    assert arcs_of(convert(tree, table=table, style="function")[0]) == function


@pytest.mark.parametrize(
    "text",
    [
        f"( {SIMPLE} )",
        f"(({SIMPLE}))",
        f"(TOP{SIMPLE})",
        f"*x* header *x*\n# note\n<S ID=1>\n{SIMPLE}\n</S>\n",
        f"(()) {SIMPLE} (S (-NONE- *))",
        SIMPLE.replace(" ", "\r\n\t"),
        "(S (NP-SBJ=2 (NNS Owls)) (VP (VBP hunt) (NP-1 (NP (-NONE- *T*-1)))))",
    ],
)
def test_ways_to_write_one_tree(convert, text):
    (sentence,) = convert(text)
    assert sentence.forms == ["Owls", "hunt"]
    assert (sentence.xpos, sentence.upos) == (["NNS", "VBP"], ["NOUN", "VERB"])
    assert arcs_of(sentence) == "2:nsubj 0:root"


def test_escapes(convert):
    first, second = convert(
        r"(NP (-LRB- -LRB-) (CD 1\/2) (SYM :-RRB-) (-RRB- -RSB-))"
        "(NP (-LRB- () (# #) (-RRB- )))"
    )
    assert first.forms == ["(", "1/2", ":)", "]"]
    assert second.forms == ["(", "#", ")"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_encodings(convert, encoding):
    text = "(IP (NP (PN 我们)) (VP (VV 喜欢) (NP (NN 音乐))))"
    assert convert(text, encoding=encoding, table="zh")[0].text == "我们喜欢音乐"


def test_depth_is_no_limit(convert):
    depth = 5000
    (sentence,) = convert("(VP (VB go) " * depth + ")" * depth, style="function")
    assert sentence.heads.tolist() == list(range(depth))


@pytest.mark.parametrize("style", ["content", "function"])
@pytest.mark.parametrize("table", ["en", "zh"])
def test_any_brackets_give_a_tree(convert, table, style):
    rng = np.random.default_rng(0)

    def grow(depth):
        if not depth or rng.random() < 0.5:
            return f"({rng.choice(['NN', 'JJ', 'CC', 'CC', ',', 'PU', '-NONE-'])} x)"
        children = " ".join(grow(depth - 1) for _ in range(rng.integers(1, 8)))
        return f"({rng.choice(['NP', 'VP', 'PP', 'CONJP', 'ODD'])} {children})"

    sentences = convert(" ".join(grow(2) for _ in range(200)), table=table, style=style)
    assert len(sentences) > 150
    assert not any(tree_fault(sentence.heads) for sentence in sentences)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{SIMPLE}\n{SIMPLE[:-1]}\n{SIMPLE}", "2: this tree is never closed"),
        (f"( {SIMPLE}\n( {SIMPLE} )", "2: .*tree from line 1 lack"),
        (f"\n{SIMPLE})", r"2: a '\)' that closes nothing"),
        (f"{SIMPLE}\nOwls hunt", "2: 'Owls' is outside any tree"),
        ("(NP\n(NNP New York))", "2: expected .* after the word 'New'"),
        ("(NP (DT a)\ncat)", "2: the word 'cat' has no tag"),
        ("(NP (DT a)\n(cat))", r"2: \(cat\) needs a tag and a word"),
    ],
)
def test_malformed_trees(convert, text, message):
    with pytest.raises(FormatError, match=f"trees.ptb:{message}"):
        convert(text)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("S left VP", ":1: a rule before any section"),
        ("[head]", ":1: unknown section"),
        ("[heads: lexical]", ":1: unknown section"),
        ("[heads: function]\nS up VP", ":2: .*PARENT left.right CHILD"),
        ("[heads]\nS left\n[labels]\nNP S nsubj", ":4: .*DEPENDENT PARENT HEAD LABEL"),
        ("[heads: function]\nS left", ": there are no head rules for the content"),
    ],
)
def test_malformed_tables(convert, rules, message):
    with pytest.raises(FormatError, match=f"rules.txt{message}"):
        convert(SIMPLE, rules=rules)


def test_unknown_options(convert):
    with pytest.raises(ValueError, match="fr: no such table"):
        convert(SIMPLE, table="fr")
    with pytest.raises(ValueError, match="Unknown style 'ud'"):
        convert(SIMPLE, style="ud")


def test_content_heads_agree_with_ud(shared):
    right = []
    for path in sorted((shared / "brackets").glob("*.ptb")):
        gold = read_treebank(path.with_suffix(".conllu"))
        for ours, theirs in zip(read_brackets(path), gold, strict=True):
            right += (ours.heads == theirs.heads).tolist()
    assert np.mean(right) >= 0.76
