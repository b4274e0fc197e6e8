from time import process_time

import numpy as np
import pytest
from spacy.tokens import Doc, DocBin

from spacy_depcomp.syntax.probabilities import OLD_RECORD

TEXT = "She watched the man with the binoculars.  Dogs bark."


def probabilities(doc):
    return [(token._.head_prob, token._.dep_prob) for token in doc]


def test_every_decoder_gives_probabilities(en, en_parser):
    doc = en_parser(en.make_doc(TEXT))
    for token in doc:
        if token.is_space:
            assert token._.head_prob is None
        else:
            assert 0 < token._.head_prob <= 1 and 0 < token._.dep_prob <= 1
    for sentence in doc.sents:
        lowest = min(token._.head_prob or 1 for token in sentence)
        assert 0 < sentence._.tree_prob <= lowest + 1e-5
    assert doc[6]._.head_prob < doc[0]._.head_prob
    assert doc[1:4]._.tree_prob is None


@pytest.mark.parametrize("decoder", ["eisner", "mst"])
def test_tree_probabilities_add_up_to_the_marginals(en, parser_of, decoder):
    parser = parser_of(en, decoder)
    doc = parser(en.make_doc("Time flies fast"))
    total, trees = (
        np.zeros((3, 3)),
        [[a, b, c] for a in range(3) for b in range(3) for c in range(3)],
    )
    for heads in trees:
        try:
            tree = parser.parse(doc.copy(), heads=dict(enumerate(heads)))
        except ValueError:
            continue
        of_labels = np.prod([token._.dep_prob for token in tree])
        total[range(3), heads] += tree[:]._.tree_prob / of_labels
    np.testing.assert_allclose(total.sum(axis=1), 1, atol=1e-3)
    for token in doc:
        assert token._.head_prob == pytest.approx(
            total[token.i, token.head.i], abs=1e-3
        )


def test_probabilities_travel_with_the_doc(en):
    doc = en(TEXT)
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [saved] = DocBin(store_user_data=True).from_bytes(data).get_docs(en.vocab)
    assert probabilities(saved) == probabilities(doc)
    assert probabilities(Doc.from_docs([doc, doc])) == 2 * probabilities(doc)
    last = list(doc.sents)[-1]
    assert probabilities(last.as_doc(copy_user_data=True)) == probabilities(last)


def test_unknown_probabilities_are_none(en):
    assert en.make_doc(TEXT)[0]._.head_prob is None
    doc = en(TEXT)
    before = doc[4]._.head_prob
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:4])
    assert doc[2]._.head_prob is None and doc[3]._.head_prob == before


def test_an_edited_arc_has_no_probability(en):
    doc = en(TEXT)
    before, sentence = probabilities(doc), doc[0].sent
    doc[0].dep_ = "other"
    assert probabilities(doc) == [(before[0][0], None), *before[1:]]
    assert sentence._.tree_prob is None and doc[-1].sent._.tree_prob

    doc = en(TEXT)
    head, doc[2].head = doc[2].head, doc[0]
    assert probabilities(doc) == [*before[:2], (None, None), *before[3:]]
    assert doc[0].sent._.tree_prob is None
    doc[2].head = head
    assert probabilities(doc) == before and doc[0].sent._.tree_prob

    # The two sentences become one, and only the arc that joins them is new.
    root = doc[-1].sent.root
    root.head = doc[0].sent.root
    assert probabilities(doc) == [
        *before[: root.i],
        (None, None),
        *before[root.i + 1 :],
    ]


def one_sentence(nlp, n_clauses):
    words = ["the", "dog", "saw", "a", "cat", ","] * n_clauses
    return nlp(Doc(nlp.vocab, words, sent_starts=[1] + [-1] * (len(words) - 1)))


def test_a_long_sentence_has_all_its_probabilities(en):
    doc = one_sentence(en, 20)
    before = probabilities(doc)
    assert all(0 <= head <= 1 for head, _ in before) and doc[:]._.tree_prob is not None
    doc[-2].dep_ = "other"
    assert doc[:]._.tree_prob is None


def test_reading_takes_linear_time(en):
    def seconds(doc):
        start = process_time()
        probabilities(doc[-300:])
        return process_time() - start

    short, long = one_sentence(en, 50), one_sentence(en, 2000)
    best = [min(seconds(doc) for _ in range(3)) for doc in (short, long)]
    assert best[1] < 3 * best[0] + 0.002


def test_parsing_again_leaves_no_old_records(en):
    doc = en(TEXT)
    other = Doc(en.vocab, [t.text for t in doc], [bool(t.whitespace_) for t in doc])
    for token in other[1:]:
        token.is_sent_start = False
    expected = probabilities(en(other.copy()))
    other.user_data.update(doc.user_data)
    assert probabilities(en(other)) == expected


def test_a_doc_of_the_first_release(en):
    doc = Doc(en.vocab, ["Dogs", "bark"], heads=[1, 1], deps=["nsubj", "ROOT"])
    rows = [(0, 4, (0.5, 0.25, 0.125)), (5, 4, (1, 1, 0.125))]
    data = np.array(rows, dtype=OLD_RECORD).tobytes()
    assert len(data) == 40
    doc.user_data["._.", "depcomp_confidence", 0, None] = data
    assert probabilities(doc) == [(0.5, 0.25), (1, 1)] and doc[:]._.tree_prob == 0.125
