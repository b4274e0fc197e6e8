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
    请勿 请别 切勿 切莫
""")
# These head the verb or adjective after them, in the treebank.
AUXILIARIES = NEGATIVE_VERBS | word_set("""
    有些 有点 有点儿 是 就是 只是 还是 都是 也是 倒是 算是 真是 总是 但是 而是 得以 予以
    加以 有权 可以 能够 需要 应该 应当 必须 正在 请 反倒 免得 以免 以便 以致 用以 用来
    比如 例如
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
    判令 裁定 责备 指令
    选 雇 聘 有 还有 只有 使得 致使 促使 迫使 驱使 害得 害 要求 请求 恳求 央求 命令 责令
    勒令 下令 指示 指使 指派 指定 指导 指挥 派遣 派出 委派 委托 任命 安排 组织 动员 发动
    号召 呼吁 鼓励 激励 勉励 鼓动 怂恿 唆使 教唆 建议 提议 提醒 告诫 警告 劝说 劝告 说服
    催促 督促 敦促 嘱咐 叮嘱 吩咐 通知 告知 告诉 邀请 聘请 约请 雇用 允许 准许 容许 批准
    授权 禁止 严禁 不许 不准 阻止 制止 防止 强迫 逼迫 强制 责成 帮助 协助 支持 资助 引导
    带领 率领 带动 推动 吸引 推荐 推选 选举 选派 介绍 陪同 教育 教导 训练 培养 欢迎 感谢
    表扬 批评 称赞 指责 指控 拜托 麻烦 招呼 召集 护送 判处 方便 保护
""")
# A bare verb after one of these is its object: 受到表扬.
LIGHT_VERBS = word_set("有 受 受到 不受 遭 遭到 遭受 得到 获得 进行 给予 实现")
MODIFIERS = word_set("nmod amod det compound nummod clf")
# After a verb, these say that it cannot be done: 看不到.
IMPOSSIBLE = word_set(
    "不到 不了 不出 不起 不得 不下 不上 不开 不动 不住 不完 不懂 不见"
)
# Before one of these, 和 joins two subjects.
TOGETHER = word_set("一起 一同 共同 联合 都 均 分别 双双 同时")
CLAUSE_MARKS = word_set("， , ； ; ： :")
# Only a word that is one of these can start a change.
TRIGGERS = AUXILIARIES | PREPOSITIONS | PIVOT_VERBS | LIGHT_VERBS | IMPOSSIBLE
TRIGGERS |= word_set("被 为 把 将 不 和 与 及 以及")
SUBJECT = word_set("nsubj")
# A word with more dependents is left as it is, which keeps the time linear.
MAX_CHILDREN = 50


class Rewriter:
    """Rewrites a copy of a tree, which is then its `tree`.

    `promoted` gives the word that took each demoted head's place, and `pivots` the
    subject of each verb that follows a pivot verb.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree = tree.copy()
        self.words, self.tags = tree.words, tree.tags
        self.heads, self.labels, self.children = tree.heads, tree.labels, tree.children
        self.promoted: dict[int, int] = {}
        self.pivots: dict[int, int] = {}
        for i in tree.with_word(TRIGGERS):
            self._rewrite(i)
        last_subject: dict[int, int] = {}
        for i in tree.with_label(SUBJECT):
            if (head := self.heads[i]) in last_subject:
                self._join_subjects(last_subject[head], i)
            last_subject[head] = i

    def _rewrite(self, i: int) -> None:
        word, label, head = self.words[i], self.labels[i], self.heads[i]
        if label == "case":
            if (
                self.labels[head] in ("obl", "nmod", "nsubj")
                and self.heads[head] > head
            ):
                self._relabel_oblique(head, word)
        elif label == "aux:pass":
            self._mark_passive(head, i)
        elif label == "cc":
            self._mend_coordination(i)
        elif word == "不":
            if abs(head - i) == 1 and "".join(self.words[i : i + 2]) in IMPOSSIBLE:
                self._mend_complement(i + 1, i - 1)
        elif word in IMPOSSIBLE and head == i - 1:
            self._mend_complement(i, i - 1)
        elif not 0 < len(self.children[i]) <= MAX_CHILDREN:
            return
        elif word in PREPOSITIONS:
            self._demote_preposition(i)
        elif self.tags[i] not in (NOUN, PROPN, PART):
            verb = self._child_after(i, "xcomp", "ccomp")
            if verb is not None and word in AUXILIARIES and self._is_auxiliary(i, verb):
                self._promote(verb, "aux")
            elif verb is not None and word in LIGHT_VERBS and self._is_noun(verb):
                self.labels[verb] = "obj"
            elif word in PIVOT_VERBS:
                self._find_pivot(i)

    def _relabel_oblique(self, noun: int, preposition: str) -> None:
        """Give a noun before a verb the role that its preposition shows."""
        verb = self.heads[noun]
        if self.tags[verb] != VERB:
            return
        if preposition in ("把", "将"):
            self.labels[noun] = "obl:patient"
        elif preposition == "由" and self.words[verb][0] not in CHANGES:
            has_object = self._child_after(verb, "obj", "xcomp", "ccomp") is not None
            for child in self.children[verb]:
                if self.labels[child] == "nsubj" and not has_object:
                    self.labels[child] = "nsubj:pass"
            self.labels[noun] = "obl:agent"
        elif preposition in ("和", "与"):
            after = self.tree.right_edge(noun) + 1
            first = self._phrase_before(self.tree.left_edge(noun), "nsubj")
            is_joint = after < verb and self.words[after] in TOGETHER
            if is_joint and first is not None and self.heads[first] == verb:
                self.tree.attach(noun, first, "conj")

    def _find_pivot(self, i: int) -> None:
        """Make the noun between a pivot verb and the next verb an argument of both."""
        noun = self._child_after(i, "obj", "iobj")
        if noun is not None:
            verb = self._child_after(i, "xcomp", "ccomp", "advcl")
            if verb is not None and noun < verb and self._is_unbroken(i, verb):
                self.pivots[verb] = noun
            return
        first = i + 1 + (self._child_after(i, "aux") == i + 1)
        for noun in self.tree.path(first) if first < len(self.words) else ():
            if (
                self.labels[noun].startswith("nsubj")
                and self.tree.left_edge(noun) == first
                and self.heads[noun] > noun
                and noun not in self.tree.path(i)
            ):
                self.pivots[self.heads[noun]] = noun
                self.tree.attach(noun, i, "obj")
                return

    def _mend_coordination(self, conjunction: int) -> None:
        """Join two nouns that have 和 between them, if the parser did not."""
        second = self.heads[conjunction]
        label, above = self.labels[second], self.heads[second]
        if above == second or label not in ("nsubj", "obj", "obl"):
            return
        first = self._phrase_before(conjunction, "nmod")
        if first is not None and self.heads[first] == second:
            self.tree.attach(first, above, label)
        else:
            first = self._phrase_before(conjunction, "nsubj")
        if first is not None and first < second and self.heads[first] == above:
            self.tree.attach(second, first, "conj")

    def _mend_complement(self, complement: int, verb: int) -> None:
        """Make the end of 听不懂 a mere mark, so that its 不 negates the verb."""
        if self.heads[complement] == verb and self.tags[verb] == VERB:
            self._demote(complement, "mark")

    def _is_auxiliary(self, i: int, verb: int) -> bool:
        """Tell whether the verb is all that follows: not so in 原因是他病了."""
        if self._child_after(i, "obj") is not None:
            return False
        if not self._is_unbroken(i, verb):
            return False
        if self._subject_after(i, verb) is None or self.words[i] in NEGATIVE_VERBS:
            return True
        if self.words[i] in PIVOT_VERBS:
            return False
        if all("subj" not in self.labels[child] for child in self.children[i]):
            return True
        # But in 这本书是我写的, the first subject is a topic.
        last = self.tree.right_edge(verb)
        return "的" in self.words[last : last + 2]

    def _is_noun(self, verb: int) -> bool:
        """Tell whether a verb has only such dependents as a noun may have."""
        return all(self.labels[child] in MODIFIERS for child in self.children[verb])

    def _demote_preposition(self, i: int) -> None:
        """Hang a word such as 由 or 用 from its noun, and the noun from the verb."""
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
        self.tree.attach(noun, verb, "obl")
        self.tree.attach(i, noun, "case")
        self._relabel_oblique(noun, self.words[i])

    def _mark_passive(self, verb: int, auxiliary: int) -> None:
        """Make the noun after 被 the agent, and any before it a passive's subject."""
        for child in self.children[verb][:MAX_CHILDREN]:
            label = self.labels[child]
            if auxiliary < child < verb and label in ("nsubj", "nsubj:pass", "obl"):
                if label != "obl" or child == auxiliary + 1:
                    self.labels[child] = "obl:agent"
            elif label == "nsubj":
                self.labels[child] = "nsubj:pass"

    def _join_subjects(self, topic: int, subject: int) -> None:
        """Make one phrase of 这家店 and 位置, or a topic of 这本书 before 我."""
        end, start = self.tree.right_edge(topic) + 1, self.tree.left_edge(subject)
        between = self.words[end : min(start, end + 2)]
        if between == ["是"] or not between and self.tags[subject] == PRON:
            self.labels[topic] = "dislocated"
        elif not between and self._child_after(topic, "conj") is None:
            self.tree.attach(topic, subject, "nmod")

    def _is_unbroken(self, first: int, last: int) -> bool:
        """Tell whether two words are near, with no comma between them."""
        return last - first < 40 and CLAUSE_MARKS.isdisjoint(self.words[first:last])

    def _phrase_before(self, i: int, label: str) -> int | None:
        """Return the head of a phrase that has a label and ends just before a word."""
        for head in self.tree.path(i - 1) if i else ():
            if self.labels[head] == label and self.tree.right_edge(head) == i - 1:
                return head
        return None

    def _child_after(self, i: int, *labels: str) -> int | None:
        """Return a word's first child after it that has one of these labels."""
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
        above = verb if self.heads[old] == old else self.heads[old]
        self.tree.attach(verb, above, self.labels[old])
        self.tree.attach(old, verb, label)
        self._demote(old, label)
        self.promoted[old] = verb
        for child in self.children[verb]:
            if self.labels[child] == "aux:pass":
                self._mark_passive(verb, child)
                break

    def _demote(self, i: int, label: str) -> None:
        """Give a word's children to its head, and the word a label."""
        for child in self.children[i]:
            self.tree.attach(child, self.heads[i], self.labels[child])
        self.labels[i] = label
