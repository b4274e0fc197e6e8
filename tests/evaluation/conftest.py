import pytest

from spacy_depcomp.formats.sentence import Sentence


@pytest.fixture
def tree():
    """Build a sentence from columns whose values are separated by spaces."""

    def build(words, heads, labels="", tags=""):
        return Sentence.from_words(
            words.split(),
            heads=map(int, heads.split()),
            labels=labels.split(),
            upos=tags.split(),
        )

    return build


@pytest.fixture
def worked_pair(tree):
    words = "外资 企业 成为 外贸 重要 增长点 。"
    tags = "NN NN VV NN JJ NN PU"
    return (
        [tree(words, "2 3 0 6 6 3 3", "nmod sbj root nmod nmod obj p", tags)],
        [tree(words, "3 3 0 6 6 3 3", "nmod sbj root nmod sbj obj p", tags)],
    )
