"""Pipelines on a tiny random encoder."""

import pickle
import shutil

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import fix_random_seed

import spacy_depcomp
from spacy_depcomp.training.corpus import treebank_reader

CHINESE = [
    ("我们 喜欢 学习 。", [1, 1, 1, 1], "nsubj ROOT obj punct"),
    (
        "他 来 了 ， 我们 走 。",
        [1, 1, 1, 5, 5, 1, 1],
        "nsubj ROOT aux punct nsubj conj punct",
    ),
]


def model_config(encoder):
    embed = {"@architectures": "depcomp.WordEmbed.v1", "width": 16, "word_dropout": 0.0}
    return {
        "@architectures": "depcomp.Network.v2",
        **dict.fromkeys(["width", "arc_width", "label_width", "action_width"], 24),
        "tok2vec": {
            "@architectures": "depcomp.Transformer.v1",
            "encoder": str(encoder),
            "layers": [[1, 2]],
            "width": 16,
            "embed": embed,
        },
    }


@pytest.fixture(scope="module")
def english(tiny_encoder, tiny_treebank, fit):
    fix_random_seed(0)
    nlp = spacy.blank("en")
    nlp.add_pipe("depcomp", config={"model": model_config(tiny_encoder)})
    examples = list(treebank_reader(tiny_treebank, 2)(nlp))
    nlp.initialize(lambda: examples)
    return fit(nlp, examples), examples


@pytest.fixture(scope="module")
def chinese(tiny_encoder, fit):
    fix_random_seed(0)
    tokenizer = {
        "@tokenizers": "depcomp.TransformerSegmenter.v1",
        "encoder": str(tiny_encoder),
        "layers": [[1, 2]],
    }
    nlp = spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}})
    config = {"model": model_config(tiny_encoder), "hierarchical": True}
    nlp.add_pipe("depcomp", config=config)
    examples = []
    for text, heads, deps in CHINESE * 5:
        words = {"words": text.split(), "spaces": [False] * len(heads)}
        reference = Doc(nlp.vocab, **words, heads=heads, deps=deps.split())
        examples.append(Example(Doc(nlp.vocab, **words), reference))
    nlp.initialize(lambda: examples)
    return fit(nlp, examples, 60)


def test_it_learns_its_treebank(english, parser_of, mode, arcs):
    nlp, examples = english
    parser = parser_of(nlp, **mode)
    pairs = [
        pair
        for example in examples
        for pair in zip(
            arcs(parser(example.predicted.copy())), arcs(example.reference), strict=True
        )
    ]
    assert sum(found == gold for found, gold in pairs) > 0.85 * len(pairs)


def test_confidence_kbest_and_constraints(english, arcs):
    nlp, examples = english
    parser, text = nlp.get_pipe("depcomp"), next(examples[0].reference.sents).text
    doc = nlp(text)
    assert all(0 < token._.head_prob <= 1 for token in doc)
    trees = [arcs(tree) for tree, _ in parser.nbest(doc, 3)]
    assert trees[0] == arcs(doc) and len(set(map(tuple, trees))) == 3
    assert parser.parse(nlp.make_doc(text), root=0)[0].dep_ == "ROOT"


@pytest.mark.parametrize(
    "text", ["", " \n ", "\u200b", "“𠮷” 😍 \ufe0f ok", "word " * 400, "x" * 3000]
)
def test_odd_text_gives_trees(english, chinese, assert_trees, text):
    for nlp in (english[0], chinese):
        doc = nlp(text)
        assert doc.text == text
        assert_trees(doc)


def test_words_follow_the_model_the_rules_and_add_words(chinese):
    nlp = pickle.loads(pickle.dumps(chinese))
    words = [token.text for token in nlp("我们喜欢学习3.14。")]
    assert words == ["我们", "喜欢", "学习", "3.14", "。"]
    nlp.tokenizer.add_words(["喜欢学习"])
    assert [t.text for t in next(nlp.pipe(["我们喜欢学习。"]))] == [
        "我们",
        "喜欢学习",
        "。",
    ]
    given = Doc(nlp.vocab, words=["我", "们喜", "欢"], spaces=[False] * 3)
    assert [token.text for token in next(nlp.pipe([given]))] == ["我", "们喜", "欢"]


@pytest.mark.parametrize("as_tuples", [False, True])
def test_a_batch_is_encoded_once(chinese, monkeypatch, as_tuples):
    checkpoint, batches = chinese.tokenizer._encoder.checkpoint, []
    run = checkpoint.run

    def counted(windows, *args):
        batches.append(len(windows))
        return run(windows, *args)

    monkeypatch.setattr(checkpoint, "run", counted)
    texts = [f"他来了{int(as_tuples)}{i}。" for i in range(6)]
    items = list(zip(texts, range(6), strict=True)) if as_tuples else texts
    results = list(chinese.pipe(items, as_tuples=as_tuples, batch_size=4))
    assert batches == [4, 2]
    assert [(r[0].text, r[1]) if as_tuples else r.text for r in results] == items


def test_saving_and_sourcing(chinese, english, tmp_path, arcs):
    text = "他来了，我们喜欢学习。"
    chinese.to_disk(tmp_path)
    assert arcs(spacy_depcomp.load(tmp_path)(text)) == arcs(chinese(text))
    mine = spacy.blank("en")
    mine.add_pipe("depcomp", source=english[0])
    assert arcs(mine("We saw a dog.")) == arcs(english[0]("We saw a dog."))


def test_another_encoders_weights_are_refused(chinese, tiny_encoder, tmp_path):
    from transformers import AutoModel

    other = shutil.copytree(tiny_encoder, tmp_path / "other")
    model = AutoModel.from_pretrained(tiny_encoder)
    next(model.parameters()).data[5, 0] += 1
    model.save_pretrained(other)
    chinese.to_disk(tmp_path / "saved")
    for key in ("nlp.tokenizer.encoder", "components.depcomp.model.tok2vec.encoder"):
        with pytest.raises(
            ValueError, match="not those that this pipeline was trained"
        ):
            spacy.load(tmp_path / "saved", config={key: str(other)})
