"""Who did what, for each Chinese predicate, and the subjects that clauses omit."""

from itertools import pairwise

from spacy.symbols import ADJ, ADP, NOUN, PART, VERB

from ..inference.clauses.spans import SPANS_KEY
from .chinese_tree import (
    AUXILIARIES,
    CLAUSE_MARKS,
    NEGATIVE_VERBS,
    PIVOT_VERBS,
    Rewriter,
)
from .frames import NOMINAL_TAGS, Frame, Frames
from .graph import CLAUSAL, NO_GAP, Graph
from .subjects import MARGIN, read_subjects
from .tree import Tree, word_set

# A clause may share these with another clause, whose predicate then heads them.
DEPENDENTS = word_set("""
    nsubj obj iobj obl nmod vocative dislocated expl advmod discourse mark cc case aux
    cop det
""")
FUNCTION_LABELS = word_set("advmod aux cop mark")
ARGUMENT_LABELS = word_set("obl nmod:tmod obj iobj")
NEGATIVE_CHARACTERS = frozenset("不没未别勿莫无非甭")
# A word that has one of those characters negates, unless it is one of these.
NOT_NEGATIONS = word_set("""
    不仅 不但 不只 不光 不单 不止 不仅仅 不过 只不过 不断 不停 不时 不久 不禁 不免 不妨
    不愧 不幸 不料 不管 不论 不然 不如 不得不 不得已 不由得 不知不觉 不约而同 不一会儿
    差不多 说不定 要不 要不是 要不然 无不 莫不 未免 没准 没想到 是不是 会不会 能不能
    要不要 有没有 可不可以 非常 除非 非法 莫非 无非 无论 无比 无疑 无偿 无限 无意 无意中
    无条件 无故 无奈 毫无疑问 特别 分别 个别 别说 不惜 不懈 不住 忍不住 不小心 不慎 不少
    不错 不同 莫名 未来 不安 不满 不良 不朽 不凡 不菲 不俗 不赖 不已 不得了 没收 没落
""")
MODALS = word_set("""
    会 能 能够 可 可以 可能 要 想 愿 愿意 肯 敢 应 应该 应当 该 须 必须 需 需要 得 有权
    不会 不能 不可 不可能 不要 不想 不愿 不肯 不敢 不应 不该 不得 不必 不用 不需 不宜
    未能 没能 无法 没法 无需 无须 无权 不得不
""")
# An object with one of these as its head says how long or how often.
MEASURES = word_set("""
    次 遍 趟 回 番 下 一下 顿 声 天 日 夜 周 星期 月 年 小时 分钟 秒 会儿 一会儿 半天 倍
""")
# A clause on one of these says when, where, how or why, or gives its content.
CIRCUMSTANCES = word_set("""
    时候 时 时间 时期 时刻 日子 期间 同时 过程 地方 原因 理由 方式 方法 办法 目的 情况
    情形 条件 前提 基础 机会 可能 能力 权利 义务 责任 事实 感觉 样子 声音 程度 速度
    结果 后果 行为 现象 态度 经验 习惯 风险 关键
""")
# These verbs take no noun as an object. So the noun after one of them and 的 is its
# subject, and so is any of PEOPLE.
INTRANSITIVES = word_set("""
    来 去 到 走 跑 飞 死 活 哭 笑 睡 坐 站 躺 住 发生 出现 存在 产生 出生 死亡 去世 受伤
    失踪 遇难 毕业 道歉 辞职 起身 退休 工作 生活 居住 上涨 下降 增长 流行 到来 到场 在场
    参赛 路过 剩下 涉嫌 试图 企图
""")
PEOPLE = word_set("人 者 员 们 人员 人士 学生 患者 顾客 客人 游客 观众 居民 用户 孩子")
# Only people do these, so they take no subject from a clause such as 菜很香.
HUMAN_VERBS = word_set("""
    吃 喝 尝 点 买 订 住 去 来 等 找 选 选择 试 看 看到 听 听说 问 说 想 觉得 感觉 认为
    以为 知道 记得 喜欢 爱 推荐 建议 希望 期待 发现 决定 打算 排队 打包 下单
""")
# These have no subject, whether they are one word or a verb and its object.
WEATHER = word_set("""
    下雨 下雪 下大雨 下大雪 下小雨 下暴雨 刮风 刮大风 起风 起雾 打雷 降温 结冰 天黑 天亮
    停电 停水 堵车 地震
""")
# The object of one of these may be a clause: 造成人员伤亡.
CLAUSE_TAKERS = word_set("造成 导致 引起 引发 是 获得 得到 受到 遭到")
IDIOMS = word_set("来说 来讲 而言 所示 所述")
CONJUNCTIONS = word_set("并 和 与 及 或 或者 、")
# The search for a clause in which a person acts goes back this many clauses.
REACH = 5


class ChineseFrames(Frames):
    """The frames of a Chinese tree, read from a rewritten copy of it.

    `clauses` has the start and end of each clause. By default they are the Doc's, or
    else the stretches between commas. For each, `tops` has the word that heads it in
    the Doc's own tree, `mains` its predicate, and `choices` its stored subject.
    """

    def __init__(
        self, tree: Tree, clauses: list[tuple[int, int]] | None = None
    ) -> None:
        rewriter = Rewriter(tree)
        Graph.__init__(self, rewriter.tree)
        for verb, noun in rewriter.pivots.items():
            self.gaps[verb] = "nsubj", noun
        if clauses is None and (spans := tree.doc.spans.get(SPANS_KEY)):
            clauses = [(span.start, span.end) for span in spans if len(span)]
        starts = None if clauses is None else [a for a, b in clauses if a < b]
        stored = read_subjects(tree, starts)
        if clauses is None:
            clauses = [choice[:2] for choice in stored] or _between_commas(tree)
        by_bounds = {choice[:2]: choice for choice in stored}
        self.clauses, self.choices = clauses, list(map(by_bounds.get, clauses))
        self.tops: list[int | None] = []
        self.mains: list[int | None] = []
        self._clause_of: dict[int | None, int] = {}
        for i, (start, end) in enumerate(clauses):
            word = clause_top(tree, start, end)
            self.tops.append(word)
            while word is not None and word < rewriter.promoted.get(word, end) < end:
                word = rewriter.promoted[word]
            self.mains.append(word)
            self._clause_of[word] = i

    def clause_subject(self, i: int) -> int | None:
        """Return a clause's subject: the stored one, or else that of the rules."""
        if (choice := self.choices[i]) is not None:
            return choice.subject
        predicate, (start, end) = self.mains[i], self.clauses[i]
        found = None if predicate is None else self.subject(predicate)
        if found is None or found == predicate:
            return None
        return found if start - MARGIN <= found < end + MARGIN else None

    def subject_prob(self, predicate: int) -> float | None:
        i = self._clause_of.get(predicate)
        if i is None or (choice := self.choices[i]) is None:
            return None
        return choice.prob if self._stated_subject(predicate, i) is None else None

    def own_subject(self, predicate: int) -> int | None:
        i = self._clause_of.get(predicate)
        if i is not None:
            if (found := self._stated_subject(predicate, i)) is not None:
                return found
            if (choice := self.choices[i]) is not None:
                return self._noun_of(choice.subject)
        if (found := self.roles(predicate).get("subject")) is not None:
            return found
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "nsubj":
            return noun
        return None if i is None else self._described_object(predicate, i)

    def subject_source(self, predicate: int) -> int | None:
        i, word = self._clause_of.get(predicate), self.words[predicate]
        noun = self.roles(predicate).get("obj")
        if (word if noun is None else word + self.words[noun]) in WEATHER:
            return None
        if i is not None:
            return None if self.choices[i] else self._sharing_clause(predicate, i)
        label, head = self.labels[predicate], self.heads[predicate]
        if label == "xcomp" and self.words[head] in PIVOT_VERBS:  # 禁止吸烟
            return None
        return head if label in ("conj", "xcomp", "advcl", "parataxis") else None

    def _stated_subject(self, predicate: int, i: int) -> int | None:
        """Return a subject inside the clause: the predicate's own, or one before it
        that hangs from another clause or from an earlier verb in this one."""
        (start, end), roles = self.clauses[i], self.roles(predicate)
        if start <= roles.get("subject", -1) < end:
            return roles["subject"]
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "nsubj" and noun is not None and start <= noun < end:
            return noun
        for word in range(predicate - 1, start - 1, -1):
            if self.labels[word] in ("nsubj", "nsubj:pass"):
                head = self.heads[word]
                if not start <= head < end:
                    return word
                if self.heads[head] == predicate and self.labels[head] == "advcl":
                    return word
        if "obl:agent" in roles and not self.is_passive(predicate):
            return roles["obl:agent"]
        return None

    def _sharing_clause(self, predicate: int, i: int) -> int | None:
        """Return the predicate whose subject a clause shares, by the rules: one that
        governs it from before, or else the clause before, or else a later governor."""
        head, before = self.heads[predicate], self._predicate_before(i)
        if before is None:
            later = self.roles(head).get("subject")
            return head if later is not None and self._is_person(later) else None
        source: int | None = before
        if head < predicate and head in self._clause_of:
            source = head
        if self.words[predicate] in HUMAN_VERBS:
            for j in range(i, max(i - REACH, 0), -1):
                if source is None or self.tags[source] == VERB:
                    break
                source = self._predicate_before(j)
        return source

    def _predicate_before(self, i: int) -> int | None:
        """Return the predicate of the clause before this one in its sentence."""
        before = self.mains[i - 1] if i else None
        if before is None or before < self.tree.sentence(self.clauses[i][0])[0]:
            return None
        return before

    def _described_object(self, predicate: int, i: int) -> int | None:
        """Return what the clause before brought in, if this one describes it, as in
        她养了一只猫，特别黏人."""
        if self.tags[predicate] != ADJ and "cop" not in self.roles(predicate):
            return None
        before = self._predicate_before(i)
        noun = None if before is None else self.roles(before).get("obj")
        if before is None or noun is None or self._is_measure(noun):
            return None
        is_new = "clf" in self.roles(noun) or "nummod" in self.roles(noun)
        return noun if is_new or self.words[before] in HUMAN_VERBS else None

    def _is_person(self, noun: int) -> bool:
        """Tell whether a noun may name a person, as any pronoun or name may."""
        return self.tags[noun] not in (NOUN, PART) or self.words[noun] in PEOPLE

    def _noun_of(self, word: int | None) -> int | None:
        """Return the head of the noun that a stored subject is a piece of."""
        if word is None:
            return None
        path = self.tree.path(word)
        pieces = ("compound", "flat:name", "flat:foreign", "appos")
        return next((i for i in path if self.labels[i] not in pieces), word)

    def resolve_relative(self, first: int) -> None:
        noun = self.heads[first]
        if self.words[noun] in CIRCUMSTANCES or first > noun:
            return
        for clause in self.tree.conjuncts(first):
            verb, roles = clause, self.roles(clause)
            has_subject = "subject" in roles or "subject" in self.roles(first)
            while roles.get("xcomp", verb) > verb and "obj" not in roles:
                verb = roles["xcomp"]
                roles = self.roles(verb)
            is_full = (
                self.tags[verb] != VERB
                or not INTRANSITIVES.isdisjoint((self.words[clause], self.words[verb]))
                or not roles.keys().isdisjoint(("obj", "obl:patient", "ccomp"))
                or self.is_passive(verb)
            )
            if not has_subject and (is_full or self.words[noun] in PEOPLE):
                self.gaps[clause] = "nsubj", noun
            elif not is_full:
                self.gaps[verb] = "obj", noun

    def object(self, predicate: int) -> int | None:
        roles = self.roles(predicate)
        if "obl:patient" in roles:
            return roles["obl:patient"]
        if "obj" in roles:
            return roles["obj"]
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "obj" or self.tags[predicate] != VERB:
            return noun if role == "obj" else None
        if "dislocated" in roles and self.tags[roles["dislocated"]] != VERB:
            return roles["dislocated"]
        return roles["iobj"] if "iobj" in roles else self._shared_object(predicate)

    def _shared_object(self, verb: int) -> int | None:
        """Return the object of the other verb in 设计并制造了这台机器."""
        word, after = self.words[verb], self.words[verb + 1 : verb + 3]
        is_joined = len(after) == 2 and after[0] in CONJUNCTIONS
        if is_joined and self.tags[verb + 2] == VERB and word not in INTRANSITIVES:
            return self.roles(verb + 2).get("obj")
        return super().object(verb) if self.labels[verb] == "conj" else None

    def is_passive(self, predicate: int) -> bool:
        roles = self.roles(predicate)
        if "obl:agent" in roles and roles.keys().isdisjoint(("obj", "xcomp", "ccomp")):
            return True
        return "aux:pass" in roles

    def predicates(self) -> list[int]:
        return list(filter(self.is_predicate, self.tree.with_label(CLAUSAL)))

    def is_predicate(self, i: int) -> bool:
        tag, label = self.tags[i], self.labels[i]
        if tag == VERB:
            if self.children[i]:
                return i == 0 or self.words[i - 1] + self.words[i] not in IDIOMS
            is_adverb = label == "advcl" and self.heads[i] == i + 1  # 联合发布
            return not (is_adverb or self.words[i] in AUXILIARIES)
        if tag == ADJ and i in self._clause_of:
            return True
        if tag == ADJ and label == "xcomp" and "subject" not in self.roles(i):
            return "compound:ext" not in self.roles(self.heads[i])  # 跑得很快
        return tag != ADP and super().is_predicate(i)

    def frame(self, predicate: int) -> Frame:
        roles, word = self.roles(predicate), self.words[predicate]
        subject, object = self.subject(predicate), self.object(predicate)
        negated, modal, others = _is_negative(word), None, []
        for child in self.children[predicate]:
            label = self.labels[child]
            if label in FUNCTION_LABELS:
                negated ^= self._negates(child)
                if self.words[child] in MODALS and child < predicate:
                    modal = child
            elif label in ARGUMENT_LABELS and child != object:
                others.append(child)
        if object is None:
            object = roles.get("ccomp") if word in CLAUSE_TAKERS else None
        elif object > predicate and self._is_measure(object):
            others.append(object)
            object = next((c for c in others[:-1] if self.labels[c] == "obj"), None)
            others = [child for child in others if child != object]
        if "obl:agent" in roles or "aux:pass" in roles:
            if self.is_passive(predicate) and subject is not None:
                others += [] if object is None else [object]
                object = subject
            subject = roles.get("obl:agent")
        if self.tags[predicate] in NOMINAL_TAGS:
            others.append(predicate)
        if subject in (object, predicate):
            subject = None
        return Frame(subject, object, others, negated, modal)

    def is_excluded(self, conjunct: int) -> bool:
        conjunction = self.roles(conjunct).get("cc", conjunct)
        return self.words[conjunction] in ("而非", "而不是")

    def _is_measure(self, noun: int) -> bool:
        word = self.words[noun]
        return word in MEASURES and (len(word) > 1 or "nummod" in self.roles(noun))

    def _negates(self, i: int) -> bool:
        word = self.words[i]
        if not NEGATIVE_CHARACTERS.isdisjoint(word):
            return word not in NOT_NEGATIONS
        below = self.roles(i).get("advmod") if self.children[i] else None
        return (
            below is not None
            and self.words[below] in ("不", "没", "未")
            and self.words[below] + word not in NOT_NEGATIONS
        )


def _is_negative(predicate: str) -> bool:
    """Tell whether a predicate has its negation in it, as 没有 and 不多 do."""
    if predicate[0] in "不没未" and len(predicate) < 4:
        return predicate not in NOT_NEGATIONS
    return predicate in NEGATIVE_VERBS or predicate in ("无", "毫无", "并无")


def clause_top(tree: Tree, start: int, end: int) -> int | None:
    """Return the word that heads a clause. Of those with no head in it, that is the
    sentence's root, or else the one over most of it, with shared subjects last."""
    tops, labels = tree.tops(start, end), tree.labels
    if len(tops) == 1:
        return tops[0]

    def rank(i: int) -> tuple[int, ...]:
        is_word, is_root = not tree.words[i].isspace(), labels[i] == "ROOT"
        is_clausal = labels[i].partition(":")[0] not in DEPENDENTS
        below = [i]
        for word in below:
            below += [child for child in tree.children[word] if start <= child < end]
        return is_word, is_root, labels[i] != "dep", is_clausal, len(below), i

    if not tops:  # It has only punctuation, or no parse.
        return start if start < end and labels[start] else None
    return max(tops, key=rank)


def _between_commas(tree: Tree) -> list[tuple[int, int]]:
    """Return the stretches between commas that are headed as clauses are."""
    cuts = (mark + 1 for mark in tree.with_word(CLAUSE_MARKS))
    return [
        (start, end)
        for start, end in pairwise(sorted({*tree.bounds, *cuts}))
        if (top := clause_top(tree, start, end)) is not None
        and tree.labels[top] in CLAUSAL
    ]
