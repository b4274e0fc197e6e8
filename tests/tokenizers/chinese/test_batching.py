import copy
import pickle

import pytest
import spacy
from spacy.tokens import Doc

from spacy_depcomp.tokenizers.chinese.segmenter import Segmenter

TEXTS = ["我用Linux。", "", "你好 世界", "第1,000个"]


@pytest.fixture
def nlp():
    tokenizer = {"@tokenizers": "depcomp.ChineseSegmenter.v1"}
    return spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}})


def words(docs):
    return [[token.text for token in doc] for doc in docs]


def test_a_batch_has_the_words_that_each_text_has_alone(nlp):
    expected = words(map(nlp, TEXTS))
    for each in (nlp, pickle.loads(pickle.dumps(nlp))):
        docs = list(each.pipe(TEXTS, batch_size=3))
        assert words(docs) == expected
        assert all(doc.vocab is each.vocab for doc in docs)


def test_a_copy_runs_its_own_pipeline(nlp):
    other = copy.copy(nlp)
    other.tokenizer = copy.copy(nlp.tokenizer)
    other.tokenizer.add_words(["你好"])
    assert words(other.pipe(["你好"])) == [["你好"]]
    assert words(nlp.pipe(["你好"])) == [["你", "好"]]


def test_copies_segment_in_batches(nlp, monkeypatch):
    batches, pipe = [], Segmenter.pipe
    monkeypatch.setattr(
        Segmenter, "pipe", lambda *args: batches.append(args[1]) or pipe(*args)
    )
    for each in (nlp, copy.deepcopy(nlp), pickle.loads(pickle.dumps(nlp))):
        list(each.pipe(TEXTS))
    list(spacy.blank("zh").pipe(TEXTS))
    assert batches == [TEXTS] * 3


def test_docs_and_contexts_pass_through(nlp):
    doc = Doc(nlp.vocab, ["你好"])
    (first, a), (second, b) = nlp.pipe([(doc, "a"), ("再见", "b")], as_tuples=True)
    assert first is doc
    assert (second.text, a, b) == ("再见", "a", "b")


def test_too_long_a_text_is_refused(nlp):
    nlp.max_length = 3
    with pytest.raises(ValueError, match="E088"):
        list(nlp.pipe(TEXTS))


def test_a_users_make_doc_is_called(nlp):
    nlp.make_doc = lambda text: Doc(nlp.vocab, [text])
    assert words(nlp.pipe(["你好"])) == [["你好"]]


def test_a_users_tokenizer_is_called(nlp):
    class Whole(Segmenter):
        def __call__(self, text):
            return Doc(self.vocab, [text])

    nlp.tokenizer = Whole(nlp.vocab)
    assert words(nlp.pipe(["你好"])) == [["你好"]]
