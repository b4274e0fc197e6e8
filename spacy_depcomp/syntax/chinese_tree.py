"""Rewriting a Chinese tree so that each clause is headed by the word that says most.

The Chinese treebank makes heads of 没有, 由 and other words that act as auxiliaries or
prepositions. It also calls a passive's agent a subject, and gives the noun between two
verbs to the second alone. The rewritten tree has what other treebanks have instead.
"""

from spacy.symbols import NOUN, PART, PRON, PROPN, VERB

from .tree import Tree, word_set

NEGATIVE_VERBS = word_set("""
    没有 没 无法 没法 未能 没能 并未 尚未 从未 未 不曾 未曾 不是 并非 并不是 不用 不必
    不予 不再 不得 不能 不可 不要 无需 无须 无权 无力 不宜 不够 不算 拒不 不敢 不肯 不愿
""")
# These head the verb or adjective after them, in the treebank.
AUXILIARIES = NEGATIVE_VERBS | word_set("""
    有些 有点 有点儿 是 就是 只是 还是 都是 也是 倒是 算是 真是 总是 但是 而是 得以 予以
    加以 有权 可以 能够 需要 应该 应当 必须 正在 请 反倒 免得 以免 以便 以致 用以 用来
""")
# So do these, or they hang from it as clauses. Each has a noun.
PREPOSITIONS = word_set("""
    由 在 于 以 用 给 从 向 往 对 跟 替 靠 随 随着 按 按照 依照 根据 通过 经 经过 经由
""")
# After 由, a verb that starts with one of these says what changed from what.
CHANGES = "变改转增降升减涨跌缩扩延"
# The noun after one of these verbs is its object, and the subject of the next verb.
PIVOT_VERBS = word_set("""
    让 使 令 叫 请 派 命 催 劝 逼 求 要 教 帮 陪 带 送 托 供 替 喊 约 准 许 邀 促 助 留
    选 雇 聘 有 还有 只有 使得 致使 促使 迫使 驱使 害得 害 要求 请求 恳求 央求 命令 责令
    勒令 下令 指示 指使 指派 指定 指导 指挥 派遣 派出 委派 委托 任命 安排 组织 动员 发动
    号召 呼吁 鼓励 激励 勉励 鼓动 怂恿 唆使 教唆 建议 提议 提醒 告诫 警告 劝说 劝告 说服
    催促 督促 敦促 嘱咐 叮嘱 吩咐 通知 告知 告诉 邀请 聘请 约请 雇用 允许 准许 容许 批准
    授权 禁止 严禁 不许 不准 阻止 制止 防止 强迫 逼迫 强制 责成 帮助 协助 支持 资助 引导
    带领 率领 带动 推动 吸引 推荐 推选 选举 选派 介绍 陪同 教育 教导 训练 培养 欢迎 感谢
    表扬 批评 称赞 指责 指控 拜托 麻烦 招呼 召集 护送 判处 方便 保护
""")
# After a verb, these say that it cannot be done: 看不到.
IMPOSSIBLE = word_set("不到 不了 不出 不起 不得 不下 不上 不开 不动 不住 不完 不懂 不见")
CLAUSE_MARKS = word_set("， , ； ; ： :")
TRIGGERS = AUXILIARIES | PREPOSITIONS | PIVOT_VERBS | IMPOSSIBLE | word_set("被 为 和 与 及 以及")


class ChineseTree(Tree):
    """A copy of a tree, rewritten. `promoted` gives the word that took each demoted
    head's place, and `pivots` the subject of each verb after a pivot verb."""

    def __init__(self, tree: Tree) -> None:
        vars(self).update(vars(tree))
        self.heads, self.labels = tree.heads.copy(), tree.labels.copy()
        self.children = tree.children.copy()
        self.promoted: dict[int, int] = {}
        self.pivots: dict[int, int] = {}
        for i in [i for i, word in enumerate(self.words) if word in TRIGGERS]:
            self._rewrite(i)
        last_subject: dict[int, int] = {}
        for i in [i for i, label in enumerate(self.labels) if label == "nsubj"]:
            if (head := self.heads[i]) in last_subject:
                self._join_subjects(last_subject[head], i)
            last_subject[head] = i

    def _rewrite(self, i: int) -> None:
        word, label, head = self.words[i], self.labels[i], self.heads[i]
        if label == "aux:pass":
            self._mark_passive(head, i)
        elif label == "case":
            if word == "由" and self.labels[head] in ("obl", "nmod", "nsubj"):
                self._mark_agent(head)
        elif label == "cc":
            self._mend_coordination(i)
        elif word in IMPOSSIBLE and head == i - 1 and label == "xcomp":
            self._demote(i, "mark")
        elif word in PREPOSITIONS:
            self._demote_preposition(i)
        elif self.tags[i] not in (NOUN, PROPN, PART):
            verb = self._child_after(i, "xcomp", "ccomp")
            if verb is not None and word in AUXILIARIES and self._is_auxiliary(i, verb):
                self._promote(verb, "aux")
            elif word in PIVOT_VERBS:
                self._find_pivot(i)

    def _find_pivot(self, i: int) -> None:
        """Make the subject that directly follows a verb its object."""
        if self._child_after(i, "obj", "iobj") is not None or i + 2 >= len(self):
            return
        first = i + 1 + (self.labels[i + 1] == "aux" and self.heads[i + 1] == i)
        nouns = [n for n in self.path(first) if self.labels[n].startswith("nsubj")]
        noun = max((n for n in nouns if self.left_edge(n) == first), default=None)
        if noun is not None and self.heads[noun] > noun:
            self.pivots[self.heads[noun]] = noun
            self._attach(noun, i, "obj")

    def _mend_coordination(self, conjunction: int) -> None:
        """Join two nouns that have 和 between them, if the parser did not."""
        second = self.heads[conjunction]
        label, above = self.labels[second], self.heads[second]
        if second < conjunction or label not in ("nsubj", "obj", "obl"):
            return
        for first in self.path(conjunction - 1):
            if self.right_edge(first) != conjunction - 1 or first > conjunction:
                continue
            if self.heads[first] == second and self.labels[first] == "nmod":
                self._attach(first, above, label)
            elif self.heads[first] != above or self.labels[first] != "nsubj":
                continue
            self._attach(second, first, "conj")
            return

    def _is_auxiliary(self, i: int, verb: int) -> bool:
        """Tell whether the verb is all that follows: not so in 原因是他病了."""
        if self._child_after(i, "obj") is not None:
            return False
        if not CLAUSE_MARKS.isdisjoint(self.words[i : min(verb, i + 30)]):
            return False
        if self._subject_after(i, verb) is None:
            return True
        if self.words[self.right_edge(verb)] == "的":  # 这本书是我写的
            return True
        has_subject = any(self.labels[c][1:5] == "subj" for c in self.children[i])
        return self.words[i] in NEGATIVE_VERBS or not (
            has_subject or self.words[i] in PIVOT_VERBS
        )

    def _demote_preposition(self, i: int) -> None:
        if self._child_after(i, "aux") is not None:  # 用了三天
            return
        noun, verb = self._child_after(i, "obj"), self._child_after(i, "xcomp", "ccomp")
        if verb is not None:
            noun = self._subject_after(i, verb) if noun is None else noun
            if noun is None:
                return
            self._promote(verb, "case")
        elif noun is not None and self.labels[i] == "advcl" and self.heads[i] > i:
            verb = self.heads[i]
            self._demote(i, "case")
        else:
            return
        self._attach(noun, verb, "obl")
        self._attach(i, noun, "case")
        if self.words[i] == "由":
            self._mark_agent(noun)

    def _mark_agent(self, noun: int) -> None:
        """Relabel a clause in which 由 names the one who acts."""
        verb = self.heads[noun]
        if self.tags[verb] == VERB and self.words[verb][0] not in CHANGES:
            has_object = self._child_after(verb, "obj", "xcomp", "ccomp") is not None
            for child in self.children[verb]:
                if self.labels[child] == "nsubj" and not has_object:
                    self.labels[child] = "nsubj:pass"
            self.labels[noun] = "obl:agent"

    def _mark_passive(self, verb: int, auxiliary: int) -> None:
        for child in self.children[verb]:
            label = self.labels[child]
            if auxiliary < child < verb and label in ("nsubj", "nsubj:pass", "obl"):
                if label != "obl" or child == auxiliary + 1:
                    self.labels[child] = "obl:agent"
            elif label == "nsubj":
                self.labels[child] = "nsubj:pass"

    def _join_subjects(self, topic: int, subject: int) -> None:
        """Make one phrase of 这家店 and 位置, or a topic of 这本书 before 我."""
        between = self.words[self.right_edge(topic) + 1 : self.left_edge(subject)][:2]
        if between == ["是"] or not between and self.tags[subject] == PRON:
            self.labels[topic] = "dislocated"
        elif not between and self._child_after(topic, "conj") is None:
            self._attach(topic, subject, "nmod")

    def _child_after(self, i: int, *labels: str) -> int | None:
        for child in self.children[i]:
            if child > i and self.labels[child] in labels:
                return child
        return None

    def _subject_after(self, i: int, verb: int) -> int | None:
        """Return the verb's first subject that comes after the word `i`."""
        for child in self.children[verb]:
            if i < child and self.labels[child] in ("nsubj", "nsubj:pass"):
                return child
        return None

    def _promote(self, verb: int, label: str) -> None:
        """Put a verb in its head's place, and hang that head from it with a label."""
        old = self.heads[verb]
        above, others = self.heads[old], [c for c in self.children[old] if c != verb]
        self.children[old] = []
        self.children[verb] = sorted([*self.children[verb], *others])
        for child in others:
            self.heads[child] = verb
        self.heads[verb], self.labels[verb] = verb, self.labels[old]
        if above != old:
            self._attach(verb, above, self.labels[old])
        self._attach(old, verb, label)
        self.promoted[old] = verb
        for child in self.children[verb]:
            if self.labels[child] == "aux:pass":
                self._mark_passive(verb, child)
                break

    def _demote(self, i: int, label: str) -> None:
        """Give a word's children to its head, and the word a label."""
        for child in self.children[i]:
            self._attach(child, self.heads[i], self.labels[child])
        self.labels[i] = label

    def _attach(self, i: int, head: int, label: str) -> None:
        """Move a word. Lists of children are replaced, as the first tree has them."""
        old = self.heads[i]
        self.children[old] = [child for child in self.children[old] if child != i]
        self.children[head] = sorted([*self.children[head], i])
        self.heads[i], self.labels[i] = head, label
