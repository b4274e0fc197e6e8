import numpy as np
import pytest
from spacy.tokens import Doc, DocBin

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
