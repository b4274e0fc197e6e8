import pickle

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import locate_sentences, to_doc, to_sentences
from spacy_depcomp.tokenizers.multiword.expansions import learn_expansions, pieces_of

TREEBANK = """\
# text = Vai à casa do rei.
1 Vai ir VERB _ _ 0 root _ _
2-3 à _ _ _ _ _ _ _ _
2 a a ADP _ _ 4 case _ _
3 a o DET _ _ 4 det _ _
4 casa casa NOUN _ _ 1 obl _ _
5-6 do _ _ _ _ _ _ _ _
5 de de ADP _ _ 7 case _ _
6 o o DET _ _ 7 det _ _
7 rei rei NOUN _ _ 4 nmod _ SpaceAfter=No
8 . . PUNCT _ _ 1 punct _ _

# text = Trata-se dele.
1-2 Trata-se _ _ _ _ _ _ _ _
1 Trata tratar VERB _ _ 0 root _ _
2 se se PRON _ _ 1 expl _ _
3-4 dele _ _ _ _ _ _ _ SpaceAfter=No
3 de de ADP _ _ 4 case _ _
4 ele ele PRON _ _ 1 obl _ _
5 . . PUNCT _ _ 1 punct _ _

"""
TEXT = "Vai à casa do rei. Trata-se dele."


@pytest.fixture(scope="module")
def treebank(tmp_path_factory):
    lines = TREEBANK.splitlines(keepends=True)
    path = tmp_path_factory.mktemp("multiword") / "pt.conllu"
    text = "".join(x if x[0] == "#" else x.replace(" ", "\t") for x in lines)
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def pt(treebank):
    output = treebank.with_name("out")
    widths = ("width", "arc_width", "label_width", "action_width")
    settings = [f"components.depcomp.model.{name}=24" for name in widths]
    settings += ["training.dropout=0.0", "training.batcher.rate=0.0"]
    settings += ["training.optimizer.learn_rate.initial_rate=0.02"]
    arguments = ["train", treebank, treebank, "-o", output, "--lang", "pt"]
    for setting in (*settings, "training.max_steps=120"):
        arguments += ["--set", setting]
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert result.exit_code == 0 and "Warning" not in result.stderr, result.stderr
    return spacy_depcomp.load(output, hierarchical=True)


def rows(doc):
    return [sentence.rows for sentence in to_sentences(doc)]


def ranges(doc):
    return [row[:2] for sentence in rows(doc) for row in sentence if "-" in row[0]]


@pytest.mark.parametrize(
    ("token", "words", "pieces"),
    [
        ("do", "de o", "d o"),
        ("du", "de le", "d u"),
        ("àquela", "a aquela", "à quela"),
        ("Dá-se-lhe", "Dá se lhe", "Dá- se- lhe"),
        ("o--", "a b c", "o - -"),
        ("à", "a a", "à"),
    ],
)
def test_pieces(token, words, pieces):
    assert pieces_of(token, words.split()) == pieces.split()


def test_what_is_learned():
    verbs = ["hablar", "tomar", "mirar"]
    tokens = [(f"{verb}lo", [verb, "lo"]) for verb in verbs]
    tokens += [(word, []) for word in ("solo", "pelo", "malo", "Carlo", "nos", "nos")]
    tokens += [("nos", ["em", "os"]), ("Del", ["De", "el"])]
    words = learn_expansions(tokens).words
    assert words("Llamarlo") == ["Llamar", "lo"]
    assert [words(x) for x in ("del", "Del", "DEL")] == [
        ["de", "el"],
        ["De", "el"],
        ["DE", "EL"],
    ]
    assert not any(map(words, ["hilo", "Carlo", "nos", "x.es/arlo", " "]))


def test_tokens_are_pieces_of_the_text(pt):
    text = " Vai  à casa DO rei,\nlava-se."
    doc = pt.make_doc(text)
    assert doc.text == text
    words = [token for token in doc if not token.is_space]
    assert " ".join(t.text for t in words) == "Vai à casa D O rei , lava- se ."
    assert " ".join(t.norm_ for t in words) == "vai à casa de o rei , lava se ."
    [(sentence, tokens)] = locate_sentences(doc)
    assert " ".join(sentence.forms) == "Vai a a casa DE O rei , lava se ."
    assert tokens[1] == tokens[2] and sentence.text == " ".join(text.split())


def test_raw_text_is_parsed_as_its_gold_words_are(pt, treebank, assert_trees):
    gold = list(read_treebank(treebank))
    given, doc = pt(to_doc(pt.vocab, gold, annotated=False)), pt.make_doc(TEXT)
    for token in doc[1:]:
        token.is_sent_start = token.text == "Trata-"
    doc = pt(doc)
    assert doc.text == TEXT
    assert_trees(doc)
    assert rows(doc) == rows(given)
    for found, sentence in zip(rows(doc), gold, strict=True):
        assert [(r[:2], r[-1]) for r in found] == [
            (r[:2], r[-1]) for r in sentence.rows
        ]
    probabilities = [token._.head_prob for token in given]
    del probabilities[2]  # the second word of à
    assert [token._.head_prob for token in doc] == probabilities
    assert [s._.tree_prob for s in doc.sents] == [s._.tree_prob for s in given.sents]
    assert [span.text for span in doc.spans["clauses"]] == [s.text for s in doc.sents]

    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [saved] = DocBin().from_bytes(data).get_docs(spacy.blank("xx").vocab)
    assert rows(saved) == rows(pt(doc)) == rows(given)


def test_constraints_and_the_k_best(pt):
    parser = pt.get_pipe("depcomp")
    doc = pt.make_doc("Vai à casa do rei.")
    parser.parse(doc, heads={5: 0}, labels={5: "obl"}, subtrees=[doc[3:6]])
    assert (doc[5].text, doc[5].head.i, doc[5].dep_) == ("rei", 0, "obl")
    for sentence, normal in zip(pt(TEXT).sents, rows(pt(TEXT)), strict=True):
        (best, _), (second, _) = parser.nbest(sentence, 2)
        assert rows(best) == [normal] != rows(second)


def test_a_merged_token_has_no_range(pt):
    doc = pt(TEXT)
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[3:5])
    assert [form for _, form in ranges(doc)] == ["à", "Trata-se", "dele"]


def test_it_is_kept(pt):
    copy = pickle.loads(pickle.dumps(pt.tokenizer))
    copy.initialize(lambda: [])
    assert len(copy("do")) == 2
    copy.initialize(lambda: [], retrain=True)
    assert len(copy("do")) == 1


def test_english_contractions(en):
    text = "I don't think 5m cannot, shouldn't've, gonna; the U.S.'s dog’s s n't"
    assert ranges(en.make_doc(text)) == [
        ["2-3", "don't"],
        ["7-8", "cannot"],
        ["10-12", "shouldn't've"],
        ["14-15", "gonna"],
        ["18-19", "U.S.'s"],
        ["20-21", "dog’s"],
    ]
    words, pos = ["cats", "'", "cats", "'"], ["NOUN", "PART", "NOUN", "PUNCT"]
    doc = Doc(en.vocab, words=words, spaces=[False, True] * 2, pos=pos)
    assert ranges(doc) == [["1-2", "cats'"]]
