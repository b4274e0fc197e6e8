import re
from xml.etree import ElementTree

from spacy_depcomp.evaluation.comparison import Comparison
from spacy_depcomp.evaluation.report import report


def page_of(gold, system, name="parse"):
    return report(Comparison(gold, system, True), name, name)


def images(page):
    return [ElementTree.fromstring(s) for s in re.findall("<svg.*?</svg>", page, re.S)]


def with_class(image, name):
    return image.findall(f".//*[@class='{name}']")


def test_gold_is_drawn_above_system_with_errors_marked(worked_pair):
    page = page_of(*worked_pair)
    *plots, gold, system = images(page)
    assert len(plots) == 4
    assert "85.71" in page and "2 of 7 words wrong" in page
    for image, labels in [(gold, ["nmod", "nmod"]), (system, ["nmod", "sbj"])]:
        wrong = with_class(image, "depcomp-wrong")
        assert ["".join(arc.itertext()).strip() for arc in wrong] == labels
    above, below = (with_class(image, "displacy-word") for image in (gold, system))
    assert [word.get("x") for word in above] == [word.get("x") for word in below]


def test_a_longer_system_sentence_is_cut_to_the_gold_one(tree):
    page = page_of([tree("a", "0"), tree("b c", "0 1")], [tree("a b c", "0 1 2")])
    assert [w.text for w in with_class(images(page)[-1], "displacy-word")] == ["b", "c"]
    assert "no head in this sentence: 1" in page


def test_a_perfect_parse_has_no_worst_sentences(worked_pair):
    page = page_of(worked_pair[0], worked_pair[0])
    assert "Every arc is right" in page and "<figure" not in page


def test_the_page_is_self_contained_and_text_stays_text(tree):
    odd = '<script>"\0'
    gold = tree(f"{odd} b", "0 1", f"{odd} {odd}", f"{odd} {odd}")
    gold.comments.append(f"# sent_id = {odd}")
    page = page_of([gold], [tree(f"{odd} b", "2 0", f"x {odd}2")], name=odd)
    assert len(images(page)) == 6
    assert not re.search(r'<script|\0|<link|src=|url\(|href="[^#]', page)
