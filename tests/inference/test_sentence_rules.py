"""What typography settles, whatever the model. A bar marks a sentence's start."""

from dataclasses import replace

import numpy as np
import pytest

from spacy_depcomp.inference.sentences.starts import find_sentences
from spacy_depcomp.inference.words import Words
from spacy_depcomp.models.interface import ModelOutput


class Constant(ModelOutput):
    """A model that would start a sentence at every word, or at none."""

    scores = loss = None

    def __init__(self, odds):
        self.odds = odds

    def starts(self, words, lengths, breaks):
        return np.full(len(words), self.odds)


def starts(nlp, text, odds, **changes):
    """The character offsets of the sentences after the first."""
    doc = nlp.make_doc(text)
    words, settings = Words([doc]), replace(nlp.get_pipe("depcomp").settings, **changes)
    found = find_sentences(words, Constant(odds), settings).starts
    return {doc[i].idx for i in words.tokens[found].tolist()} - {0}


def marked(case):
    """The text, and the offsets of each | and of each ~, where none may start."""
    text, places = "", {"|": set(), "~": set()}
    for character in case:
        if character in places:
            places[character].add(len(text))
        else:
            text += character
    return text, places["|"], places["~"]


CHINESE = [
    "4~. ~拧紧螺丝。|(~5~) ~通电。",
    "四~、~其他事项\n|2.3 ~附则",
    "- ~洗车\n|- ~加油",
    "通知：\n|明天放假。",
    "Ms. Ito和Gov~. ~Diaz都到了。",
    "《~快跑！~小马~》很好看。|我看了。",
    "他（~是谁？~）~来了。",
    "牌子上写着“~小心！~”~的字样。",
    "“好吗？~”~他问。",
    "他说：“走吧。|天黑了。~”|我们就走了。",
    "这座桥建于1950年。~[~3~]|它很长。",
    "1~. ~开机 |2~. ~登录 |3~. ~退出",
    "流程：①~报名|②~面试",
    "要求：（一）~守时；~（二）~守信。",
    "Mind the gap. |Stand back! |请注意安全。",
    "Sorry. |我来晚了。",
    "Chen et al~. ~提出了这个模型。",
    "球员卡尔~.~约翰逊和T~.~米勒都来了",
    "安娜~・~贝尔说很好吃.|下次再来。",
    "这本书讲的是一个孩子在海边小镇上度过的\n漫长夏天。",
]
ENGLISH = [
    "b~. ~Tighten the screws.",
    "Steps\n|1~. ~Wash\n|2~. ~Dry",
    "It was the coldest winter that anyone could recall\n- and the longest.",
    "Overview\n|This page explains how the billing system works.",
    "eggs\nmilk\ntea",
    '"~Wait~!~" ~he begged.',
    'She asked, "Why?~" |Nobody knew.',
    "It won (~really~?~) ~again.",
    "It shut in 1990.~[~2~]~[~5~] |Few mourned.",
    "3~) ~Peel it |4~) ~Slice it |5~) ~Fry it",
    "To do: |a. ~Sweep |b. ~Mop",
    "• ~Rice |• ~Beans",
    "⁃1~. ~Rice |⁃2~. ~Beans",
    "1~. ~Set the dial to 2. Wait.",
    "We must: (a) pay (b) leave.",
    "A. Lee met B. Ito.",
    "Add a tsp~. ~of salt for Mary I~. ~Cole.",
    "By 7 p.m. ~Dr. Ito was . ~. ~. ~well, late.",
    "It ended. |. ~. ~. ~Then it began.",
    "The shop closed~. |We went to Portugal~. |It rained.",
    "Ask Insp. Ito about the fees, incl. London's.",
    "Take bus No~. ~9 home.",
]


@pytest.mark.parametrize("case", CHINESE + ENGLISH)
def test_rules_overrule_the_model(zh, en, case):
    nlp, (text, wanted, ruled_out) = zh if case in CHINESE else en, marked(case)
    assert starts(nlp, text, -1.0) == wanted
    assert not starts(nlp, text, 1.0) & ruled_out


def test_a_long_quotation_still_divides(zh):
    sentence = "我们明天早上一起去山上看日出。"
    assert len(starts(zh, f"他写下“{sentence * 6}”的句子。", -1.0)) == 5


def test_the_setting_says_what_a_line_break_means(en):
    text = "Title\nIt was the coldest winter that anyone could ever\nrecall.\n\nEnd"
    line, wrapped, paragraph = (text.index(word) for word in ("It ", "recall", "End"))
    assert starts(en, text, -1.0) == {line, paragraph}
    assert starts(en, text, -1.0, line_breaks="always") == {line, wrapped, paragraph}
    assert starts(en, text, -1.0, line_breaks="never") == {paragraph}
    with pytest.raises(ValueError, match="auto, always, never"):
        starts(en, text, -1.0, line_breaks="yes")


def test_presets_overrule_the_rules(en):
    doc = en.make_doc("Title\n1. Wash the car.")
    doc[2].is_sent_start, doc[4].is_sent_start = False, True
    assert [sentence.start for sentence in en(doc).sents][:2] == [0, 4]


@pytest.mark.parametrize("mark", "（）“”《")
def test_unmatched_marks_enclose_nothing(zh, mark):
    assert len(starts(zh, f"好{mark}好。" * 5000, -1.0)) == 4999
