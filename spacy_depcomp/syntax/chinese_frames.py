"""Who did what, for each Chinese predicate, and the subjects that clauses omit."""

from collections.abc import Iterable
from itertools import pairwise

from spacy.symbols import ADJ, ADP, NOUN, PART, VERB

from ..inference.clauses.spans import SPANS_KEY
from .chinese_tree import AUXILIARIES, CLAUSE_MARKS, NEGATIVE_VERBS, PIVOT_VERBS, ChineseTree
from .frames import Frame, Frames
from .graph import CLAUSAL, NO_GAP
from .subjects import MARGIN, Choice, read_subjects
from .tree import Tree, word_set

# A clause may share these with another clause, whose predicate then heads them.
DEPENDENTS = word_set("""
    nsubj obj iobj obl nmod vocative dislocated expl advmod discourse mark cc case aux
    cop det
""")
NEGATIVE_CHARACTERS = frozenset("不没未别勿莫无非甭")
# An adverb or auxiliary with one of those characters negates, unless it is one of these.
NOT_NEGATIONS = word_set("""
    不仅 不但 不只 不光 不单 不止 不仅仅 不过 只不过 不断 不停 不时 不久 不禁 不免 不妨
    不愧 不幸 不料 不管 不论 不然 不如 不得不 不得已 不由得 不知不觉 不约而同 不一会儿
    差不多 说不定 要不 要不是 要不然 无不 莫不 未免 没准 没想到 是不是 会不会 能不能
    要不要 有没有 可不可以 非常 除非 非法 莫非 无非 无论 无比 无疑 无偿 无限 无意 无意中
    无条件 无故 无奈 毫无疑问 特别 分别 个别 别说 不惜 不懈 不住 忍不住 不小心 不慎
    不少 不错 不同 莫名 未来
""")
# Nor are these predicates negated, though they start with 不, 没 or 未.
NOT_NEGATIONS |= word_set("不安 不满 不良 不朽 不凡 不菲 不俗 不赖 不已 不得了 没收 没落")
MODALS = word_set("""
    会 能 能够 可 可以 可能 要 想 愿 愿意 肯 敢 应 应该 应当 该 须 必须 需 需要 得 有权
    不会 不能 不可 不可能 不要 不想 不愿 不肯 不敢 不应 不该 不得 不必 不用 不需 不宜
    未能 没能 无法 没法 无需 无须 无权 不得不
""")
# An object with one of these as its head says how long or how often.
MEASURES = word_set("""
    次 遍 趟 回 番 下 一下 顿 声 天 日 夜 周 星期 月 年 小时 分钟 秒 会儿 一会儿 半天 倍
""")
# A verb's complements that act as prepositions: 放在桌上.
DIRECTIONS = word_set("在 于 到 至 给 向 往 自 为 成 作 进 入")
# A clause on one of these says when, where, how or why, or gives its content.
CIRCUMSTANCES = word_set("""
    时候 时 时间 时期 时刻 日子 期间 同时 过程 地方 原因 理由 方式 方法 办法 目的 情况
    情形 条件 前提 基础 机会 可能 能力 权利 义务 责任 消息 事实 感觉 样子 声音 程度 速度
    结果 后果 行为 问题 计划 决定 要求 现象 态度 经验 习惯 风险 关键
""")
# The noun after one of these verbs and 的 is its subject, and so are these nouns.
INTRANSITIVES = word_set("""
    来 去 到 走 跑 飞 死 活 哭 笑 睡 坐 站 躺 住 发生 出现 存在 产生 出生 死亡 去世 受伤
    失踪 遇难 毕业 退休 工作 生活 居住 上涨 下降 增长 流行 到来 到场 在场 参赛 路过 剩下
""")
PEOPLE = word_set("人 者 员 们 人员 人士 学生 患者 顾客 客人 游客 观众 居民 用户 孩子")
WEATHER = word_set("下雨 下雪 刮风 打雷 降温 起雾 结冰 天黑 天亮 停电 停水 堵车 地震")
FALLING = word_set("雨 雪 大雨 大雪 小雨 暴雨 风 大风 雾")
# The object of one of these may be a clause: 造成人员伤亡.
CAUSES = word_set("造成 导致 引起 引发 是")
# Only people do these, so they take no subject from a clause such as 菜很香.
HUMAN_VERBS = word_set("""
    吃 喝 尝 点 买 订 住 去 来 等 找 选 选择 试 看 看到 听 听说 问 说 想 觉得 感觉 认为 以为
    知道 记得 喜欢 爱 推荐 建议 希望 期待 发现 决定 打算 排队 打包 下单
""")


class ChineseFrames(Frames):
    """A Chinese tree's frames.

    `clauses` has the start and end of each clause. By default they are the Doc's, or
    else the stretches between commas. `tops` has the word that heads each clause in the
    Doc's own tree, and `mains` its predicate.
    """

    def __init__(
        self, tree: Tree, clauses: Iterable[tuple[int, int]] | None = None
    ) -> None:
        rewritten = ChineseTree(tree)
        super().__init__(rewritten)
        self.gaps.update({v: ("nsubj", noun) for v, noun in rewritten.pivots.items()})
        self.original, stored = tree, read_subjects(tree)
        self.clauses = list(_clauses(tree, stored) if clauses is None else clauses)
        self.tops = [clause_top(tree, start, end) for start, end in self.clauses]
        self.mains: list[int | None] = []
        self._clause_of: dict[int, int] = {}
        for i, (word, (_, end)) in enumerate(zip(self.tops, self.clauses, strict=True)):
            while word in rewritten.promoted and rewritten.promoted[word] < end:
                word = rewritten.promoted[word]
            self.mains.append(word)
            if word is not None:
                self._clause_of[word] = i
        by_bounds = {choice[:2]: choice for choice in stored}
        self.choices = [by_bounds.get(bounds) for bounds in self.clauses]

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
        i, roles = self._clause_of.get(predicate), self.roles(predicate)
        if i is not None:
            if (found := self._stated_subject(predicate, i)) is not None:
                return found
            if (choice := self.choices[i]) is not None:
                return self._noun_of(choice.subject, predicate)
        if "subject" in roles:
            return roles["subject"]
        if (
            i is not None
            and (found := self._described_object(predicate, i)) is not None
        ):
            return found
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "nsubj":
            return noun
        head = self.heads[predicate]
        if self.labels[predicate] == "xcomp" and self.words[head] in PIVOT_VERBS:
            found = self.roles(head).get("obj")
            return found if found is not None and found < predicate else None
        return None

    def subject_source(self, predicate: int) -> int | None:
        i, roles = self._clause_of.get(predicate), self.roles(predicate)
        label, head = self.labels[predicate], self.heads[predicate]
        if i is not None and self.choices[i] is not None:
            return None
        if self.words[predicate] in WEATHER:
            return None
        if "obj" in roles and self.words[roles["obj"]] in FALLING:
            if self.words[predicate] in "下刮起":
                return None
        if i is not None:
            return self._sharing_clause(predicate, i)
        if label == "xcomp" and self.words[head] in PIVOT_VERBS:
            return None
        return head if label in ("conj", "xcomp", "advcl", "parataxis") else None

    def _stated_subject(self, predicate: int, i: int) -> int | None:
        """Return a subject inside the clause: the predicate's own, one that hangs from
        a verb before it, or one before it that hangs from another clause."""
        (start, end), roles = self.clauses[i], self.roles(predicate)
        if start <= roles.get("subject", -1) < end:
            return roles["subject"]
        for word in range(predicate - 1, start - 1, -1):
            if self.labels[word] in ("nsubj", "nsubj:pass"):
                head = self.heads[word]
                if not start <= head < end:
                    return word
                if self.heads[head] == predicate and self.labels[head] == "advcl":
                    return word
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "nsubj" and start <= noun < end:
            return noun
        return None if self.is_passive(predicate) else roles.get("obl:agent")

    def _sharing_clause(self, predicate: int, i: int) -> int | None:
        """Return the predicate whose subject a clause shares, by the rules: one that
        governs it from before, or else the clause before, or else a later governor."""
        head, before = self.heads[predicate], self._predicate_before(i)
        if before is None:
            later = self.roles(head).get("subject")
            return head if later is not None and self._is_person(later) else None
        source = head if head < predicate and head in self._clause_of else before
        if self.words[predicate] in HUMAN_VERBS:
            for j in range(i, max(i - 5, 0), -1):
                if source is None or self.tags[source] == VERB:
                    break
                source = self._predicate_before(j)
        return source

    def _predicate_before(self, i: int) -> int | None:
        """Return the predicate of the clause before this one in its sentence."""
        before = self.mains[i - 1] if i else None
        first, _ = self.original.sentence(self.clauses[i][0])
        return None if before is None or before < first else before

    def _described_object(self, predicate: int, i: int) -> int | None:
        """Return what the clause before brought in, if this one describes it, as in
        我买了一台电脑，很好用."""
        roles = self.roles(predicate)
        if self.tags[predicate] != ADJ and "cop" not in roles:
            return None
        before = self._predicate_before(i)
        noun = None if before is None else self.roles(before).get("obj")
        if before is None or noun is None or self._is_measure(noun):
            return None
        is_new = not self.roles(noun).keys().isdisjoint(("clf", "nummod"))
        return noun if is_new or self.words[before] in HUMAN_VERBS else None

    def _is_person(self, noun: int) -> bool:
        """Tell whether a noun may name a person, as any pronoun or name may."""
        return self.tags[noun] not in (NOUN, PART) or self.words[noun] in PEOPLE

    def _noun_of(self, word: int | None, predicate: int) -> int | None:
        """Return the head of the noun that a stored subject is a piece of."""
        if word is not None and self.labels[word] in ("compound", "flat:name", "appos"):
            word = self.heads[word]
        return None if word == predicate else word

    def resolve_relative(self, first: int) -> None:
        noun = self.heads[first]
        if self.words[noun] in CIRCUMSTANCES or first > noun:
            return
        for clause in self.conjuncts(first):
            roles, verb = self.roles(clause), clause
            while "xcomp" in self.roles(verb) and "obj" not in self.roles(verb):
                verb = self.roles(verb)["xcomp"]
            is_full = self.tags[verb] != VERB or not self.roles(verb).keys().isdisjoint(
                ("obj", "obl:patient", "ccomp", "aux:pass", "obl:agent")
            )
            is_full = is_full or self.words[verb] in INTRANSITIVES
            if "subject" in roles or "subject" in self.roles(first):
                if not is_full:
                    self.gaps[verb] = "obj", noun
            elif is_full or self.words[noun] in PEOPLE:
                self.gaps[clause] = "nsubj", noun
            else:
                self.gaps[verb] = "obj", noun

    def object(self, predicate: int) -> int | None:
        roles = self.roles(predicate)
        if "obl:patient" in roles:
            return roles["obl:patient"]
        found = super().object(predicate)
        if found is None:
            if "dislocated" in roles and self.tags[roles["dislocated"]] != VERB:
                return roles["dislocated"] if self.tags[predicate] == VERB else None
            return roles.get("iobj")
        return found

    def is_passive(self, predicate: int) -> bool:
        roles = self.roles(predicate)
        if "obl:agent" in roles and roles.keys().isdisjoint(("obj", "xcomp", "ccomp")):
            return True
        return "aux:pass" in roles

    def predicates(self) -> list[int]:
        return [
            i
            for i, label in enumerate(self.labels)
            if label in CLAUSAL and self.is_predicate(i)
        ]

    def is_predicate(self, i: int) -> bool:
        tag, label = self.tags[i], self.labels[i]
        if tag == VERB:
            # A bare verb before another is an adverb: 联合发布.
            is_adverb = label == "advcl" and self.heads[i] == i + 1
            return bool(self.children[i]) or not (is_adverb or self.words[i] in AUXILIARIES)
        if tag == ADJ and i in self._clause_of:
            return True
        roles = self.roles(i)
        if tag == ADJ and label == "xcomp" and "subject" not in roles:
            return "compound:ext" not in self.roles(self.heads[i])
        return tag != ADP and super().is_predicate(i)

    def frame(self, predicate: int) -> Frame:
        roles, words = self.roles(predicate), self.words
        subject, object = self.subject(predicate), self.object(predicate)
        negated, modal, others = _is_negative(words[predicate]), None, []
        for child in self.children[predicate]:
            label, word = self.labels[child], words[child]
            if label in ("advmod", "aux", "cop", "mark"):
                negated ^= self._negates(child)
                if word in MODALS and child < predicate:
                    modal = child
            elif label in ("obl", "nmod:tmod", "obj", "iobj") and child != object:
                others.append(child)
        if object is not None and object > predicate and self._is_measure(object):
            others.append(object)
            object = next((c for c in others[:-1] if self.labels[c] == "obj"), None)
            others = [child for child in others if child != object]
        if self.is_passive(predicate):
            if subject is not None and object is not None:
                others.append(object)
            object = object if subject is None else subject
            subject = roles.get("obl:agent")
        elif "obl:agent" in roles:
            subject = roles["obl:agent"]
        if object is None and words[predicate] in CAUSES:
            object = roles.get("ccomp")
        if object is None and "conj" in roles:
            object = self._of_next_verb(predicate, "obj")
        if subject == object:
            subject = None
        return Frame(subject, object, others, negated, modal)

    def is_excluded(self, conjunct: int) -> bool:
        return self.words[self.roles(conjunct).get("cc", conjunct)] in (
            "而非",
            "而不是",
        )

    def _is_measure(self, noun: int) -> bool:
        word = self.words[noun]
        return word in MEASURES and (len(word) > 1 or "nummod" in self.roles(noun))

    def _negates(self, i: int) -> bool:
        word = self.words[i]
        if NEGATIVE_CHARACTERS.isdisjoint(word):
            below = self.roles(i).get("advmod") if self.children[i] else None
            return below is not None and self.words[below] in ("不", "没", "未")
        return word not in NOT_NEGATIONS


def _is_negative(predicate: str) -> bool:
    """Tell whether a predicate has its negation in it, as 没有 and 不多 do."""
    if predicate[0] in "不没未" and len(predicate) < 4:
        return predicate not in NOT_NEGATIONS
    return predicate in NEGATIVE_VERBS or predicate in ("无", "毫无", "并无")


def clause_top(tree: Tree, start: int, end: int) -> int | None:
    """Return the word that heads a clause. Of those with no head in it, that is the
    sentence's root, or else the widest, with shared subjects and the like last."""
    heads, labels = tree.heads, tree.labels
    tops = [
        i
        for i, head in enumerate(heads[start:end], start)
        if not start <= head < end or head == i
        if labels[i] and labels[i] != "punct"
    ]
    if len(tops) == 1:
        return tops[0]
    tops = tops or [i for i in range(start, end) if labels[i]]

    def rank(i: int) -> tuple[int, ...]:
        is_word, is_root = not tree.words[i].isspace(), labels[i] == "ROOT"
        width = min(tree.right_edge(i), end) - max(tree.left_edge(i), start)
        return is_word, is_root, tree.relation(i) not in DEPENDENTS, width, i

    return max(tops, key=rank, default=None)


def _clauses(tree: Tree, stored: list[Choice]) -> list[tuple[int, int]]:
    if spans := tree.doc.spans.get(SPANS_KEY):
        return [(span.start, span.end) for span in spans]
    if stored:
        return [choice[:2] for choice in stored]
    cuts = (i for i, word in enumerate(tree.words, 1) if word in CLAUSE_MARKS)
    stretches = pairwise(sorted({*tree.sentence_bounds, *cuts}))
    return [
        (start, end)
        for start, end in stretches
        if (top := clause_top(tree, start, end)) is not None
        and tree.labels[top] in CLAUSAL
    ]
