import io
import random
from itertools import pairwise

import pytest
from udtools import udeval

from spacy_depcomp.evaluation.scores import score
from spacy_depcomp.formats.conll import read_treebank

METRICS = ["UAS", "LAS", "Words", "Sentences", "UPOS"]


def cut(rng, sequence, chance):
    cuts = [i for i in range(1, len(sequence)) if rng.random() < chance]
    return [sequence[i:j] for i, j in pairwise([0, *cuts, len(sequence)])]


def random_analysis(rng, text):
    """CoNLL-U for the text, with few enough choices that two often agree."""
    lines = []
    for tokens in cut(rng, cut(rng, text, 0.7), 0.2):
        words = 0
        for token in tokens:
            forms = [rng.choice([token, " ".join(token), "\xa0".join(token)])]
            if rng.random() < 0.3:
                size = rng.randint(2, 4)
                lines.append(f"{words + 1}-{words + size}\t{forms[0]}" + "\t_" * 8)
                forms = rng.choices(["a", "A", "b", "ab", "a b"], k=size)
            for form in forms:
                words += 1
                head = words - 1 if words < 3 else words - rng.randint(1, 2)
                label = rng.choice(["obj", "obj:x", "nmod", "_"])
                tag = rng.choice(["NOUN", "VERB", "_"])
                lines.append(f"{words}\t{form}\t_\t{tag}\t_\t_\t{head}\t{label}\t_\t_")
            if rng.random() < 0.1:
                lines.append(f"{words}.1\tgap" + "\t_" * 8)
        lines.append("")
    return "\n".join(lines) + "\n"


def test_random_analyses_of_one_text(tmp_path):
    paths = tmp_path / "gold.conllu", tmp_path / "system.conllu"
    for seed in range(300):
        rng = random.Random(seed)
        text = "".join(rng.choices("abB", k=rng.randint(1, 30)))
        files = [random_analysis(rng, text) for _ in paths]
        for path, content in zip(paths, files, strict=True):
            path.write_text(content, "utf-8")
        ours = score(*(read_treebank(path, "utf-8") for path in paths))
        theirs = udeval.evaluate(
            *(udeval.load_conllu(io.StringIO(content), "", {}) for content in files)
        )
        for metric in METRICS:
            assert getattr(ours, metric.lower()) == 100 * theirs[metric].f1, seed


@pytest.fixture
def czech(shared):
    return shared / "conllu-cases" / "eval"


def test_official_scores_of_a_real_parse(czech):
    lines = (czech / "eval.txt").read_text("utf-8").splitlines()[2:]
    official = {line.split()[0]: line.split("|")[3].strip() for line in lines}
    ours = score(
        read_treebank(czech / "cs_pud-gold.conllu"),
        read_treebank(next(czech.glob("cs_pud-udpipe*"))),
    )
    for metric in METRICS:
        assert f"{getattr(ours, metric.lower()):.2f}" == official[metric]
