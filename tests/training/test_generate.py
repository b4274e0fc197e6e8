"""Generated documents have valid trees, and each kind has the shape it teaches."""

import re
from collections.abc import Callable

import pytest

from spacy_depcomp.formats.conll import parse_treebank, to_conllu
from spacy_depcomp.formats.sentence import Sentence
from spacy_depcomp.training.generate import generate_documents, rewrites
from spacy_depcomp.training.generate.documents import KINDS
from spacy_depcomp.training.generate.english import inflect
from spacy_depcomp.training.generate.grammar import Grammar, load_grammar
from spacy_depcomp.training.generate.source import Source
from spacy_depcomp.training.generate.tree import Tree, read_tree, to_sentence


def annotated(words: str, spaced: bool = True) -> Sentence:
    """Each word is written form/lemma/UPOS/XPOS/head/label."""
    rows = []
    items = [word.split("/") for word in words.split()]
    for i, (form, lemma, upos, xpos, head, label) in enumerate(items, 1):
        has_space = spaced and (i == len(items) or items[i][2] != "PUNCT")
        misc = "_" if has_space else "SpaceAfter=No"
        rows.append([str(i), form, lemma, upos, xpos, "_", head, label, "_", misc])
    return Sentence(rows)


ENGLISH = annotated(
    "Yesterday/yesterday/NOUN/NN/5/obl:unmarked ,/,/PUNCT/,/1/punct "
    "the/the/DET/DT/4/det mayor/mayor/NOUN/NN/5/nsubj opened/open/VERB/VBD/0/root "
    "a/a/DET/DT/7/det school/school/NOUN/NN/5/obj ././PUNCT/./5/punct"
)
CHINESE = annotated(
    "市长/市长/NOUN/_/2/nsubj 参观/参观/VERB/_/0/root 学校/学校/NOUN/_/2/obj "
    "，/，/PUNCT/_/2/punct 学生/学生/NOUN/_/6/nsubj 表演/表演/VERB/_/2/parataxis "
    "节目/节目/NOUN/_/6/obj 。/。/PUNCT/_/2/punct",
    spaced=False,
)
PORTUGUESE = annotated(
    "Ana/Ana/PROPN/_/2/nsubj comprou/comprar/VERB/_/0/root "
    "pão/pão/NOUN/_/2/obj ././PUNCT/_/2/punct"
)
SOURCES = {"en": [ENGLISH], "zh": [CHINESE], "pt": [PORTUGUESE]}


def examples(lang: str, kind: str) -> list[list[Tree]]:
    source = Source(lang, SOURCES[lang], seed=0)
    return [KINDS[kind][0](source) for _ in range(60)]


def text_of(document: list[Tree]) -> str:
    """The text, with | where a sentence ends."""
    parts = ["".join(word.form + word.after for word in tree) for tree in document]
    return "|".join(parts).rstrip()


@pytest.mark.parametrize("lang", SOURCES)
def test_documents_are_valid(lang: str) -> None:
    documents = list(generate_documents(lang, SOURCES[lang], 15_000))
    assert 15_000 <= sum(len(s) for d in documents for s in d) < 15_100
    for document in documents:
        assert 1 <= len(document) <= 5
        assert [s.starts_paragraph for s in document[1:]].count(True) == 0
        assert document[0].starts_paragraph
        for sentence in document:
            # The reader rejects cycles, bad heads and bad multiword tokens.
            (read,) = parse_treebank(to_conllu(sentence).split("\n"), "generated")
            assert read.heads.tolist().count(0) == read.labels.count("root") == 1
            assert read.text == read.comment("text")
            assert None not in read.upos + read.labels
            assert (None not in read.xpos) == (lang == "en")


@pytest.mark.parametrize("lang", SOURCES)
def test_the_seed_decides_the_output(lang: str) -> None:
    def generate(seed: int) -> list[list[Sentence]]:
        return list(generate_documents(lang, SOURCES[lang], 500, seed))

    assert generate(1) == generate(1) != generate(2)


@pytest.mark.parametrize(
    ("lang", "kind", "pattern"),
    [
        ("zh", "statement", r".+[。！]"),
        ("zh", "question", r".+？"),
        ("zh", "command", r".+[。！]"),
        ("zh", "chat", r"[^|]+[^。]|[^|]"),
        ("zh", "review", r".+"),
        ("zh", "numbers", r".*[\d一两二三四五六七八九十几].+。"),
        ("zh", "rewritten question", r"[^|。]+[吗吧]？"),
        ("zh", "speech tag", r"“[^|]+”[^|]+。(\|.+)?|[^|]+：“[^|]+”\|.+"),
        (
            "zh",
            "numbered list",
            r"(.+\n\|)?[(（]?\w[.、)）](.|\n)+\|[(（]?\w[.、)）].+",
        ),
        ("en", "noun phrase", r"[A-Z][\w ]+"),
        ("en", "headline", r"(?!.*\b(a|the)\b)[A-Z][\w ,]+"),
        ("en", "rewritten command", r"Open (a )?school\."),
        ("en", "no comma", r"Yesterday the mayor opened a school\."),
        ("en", "fronted phrase", r"[^,|]+\.( \|[^,|]+\.)*"),
        ("en", "lower case", r"yesterday, the mayor opened a school"),
        ("en", "speech tag", r'["“][^|]+[,?!]["”] [^|]+\.( \|.+)?|[^|]+["”] \|.+'),
        ("en", "quotation alone", r'["“][^|]+["”] \|.+'),
        ("en", "abbreviation at the end", r"[^|]+\w\. \|[A-Z].+"),
        ("en", "inner stop", r"[^|]+[.!] [^|]+\.( \|.+)?"),
        ("en", "citation", r"[^|]+\.(\[(\d+|citation needed)\])+ \|.+"),
        ("en", "missing space", r"[^|]+\.\|[A-Z].+"),
        ("en", "heading", r"[^|.]+\n\|.+\."),
        ("en", "plain list", r"([^|.]+\n\|)+[^|.]+"),
        ("en", "bulleted list", r"(.+\n\|)?([-•*] .+\n\|)+[-•*] .+"),
        ("en", "letter", r"(.+\n\|)+.+"),
        ("pt", "a sentence a line", r"(Ana comprou pão\.\n\|)+Ana comprou pão\."),
    ],
)
def test_each_kind_has_its_shape(lang: str, kind: str, pattern: str) -> None:
    for document in examples(lang, kind):
        assert re.fullmatch(pattern, text_of(document))


def test_an_abbreviation_keeps_the_stop_that_ends_its_sentence() -> None:
    for first, _ in examples("en", "abbreviation at the end"):
        assert first[-1].upos != "PUNCT"


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_the_verb_of_saying_heads_the_quotation(lang: str) -> None:
    for tree, *_ in examples(lang, "speech tag"):
        opening = next(word for word in tree if word.form in '"“')
        said = opening.head
        assert said and said.label == "ccomp" and said.head and not said.head.head


def test_a_stranded_preposition_or_verb_is_joined_to_the_fronted_word() -> None:
    for tree, *_ in examples("en", "stranded preposition"):
        last = tree[-2]
        if last.label == "case":
            fronted = last.head
            assert fronted and fronted.label == "obl"
        else:
            assert last.label in ("xcomp", "ccomp")
            [fronted] = [w for w in tree if w.head is last and w.label == "obj"]
        assert tree.index(fronted) < len(tree) - 3


def test_long_chinese_sentences_supply_their_clauses() -> None:
    statements = Source("zh", [CHINESE], seed=0).statements
    assert "学生表演节目。" in [to_sentence(tree).text for tree in statements]


@pytest.mark.parametrize(
    ("rewrite", "expected"),
    [
        (rewrites.headline, "Yesterday, mayor opens school"),
        (rewrites.command, "Open a school."),
        (rewrites.title_case, "Yesterday, the Mayor Opened a School."),
    ],
)
def test_rewrites(rewrite: Callable[[Tree], Tree | None], expected: str) -> None:
    assert to_sentence(rewrite(read_tree(ENGLISH)) or []).text == expected


def test_inflection() -> None:
    pairs = [("stop", "VBD"), ("fry", "VBZ"), ("write", "VBN"), ("dance", "VBG")]
    forms = [inflect(*pair) for pair in pairs]
    assert forms == ["stopped", "fries", "written", "dancing"]


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_every_rule_can_be_drawn(lang: str) -> None:
    source = Source(lang, [], seed=0)
    for name, alternatives in load_grammar(lang).rules.items():
        for _ in range(10 * len(alternatives)):
            assert source.draw(name)


def test_a_grammar_with_unbalanced_brackets_is_rejected() -> None:
    with pytest.raises(ValueError, match="unbalanced"):
        Grammar("zh", "Statement = nsubj(我/PRON 走/VERB")


def test_a_language_without_a_grammar_needs_source_sentences() -> None:
    with pytest.raises(ValueError, match="no source sentence"):
        next(generate_documents("pt", [], 100))
