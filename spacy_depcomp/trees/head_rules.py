"""From phrase structure to dependencies, by head rules (Magerman 1995, Collins 1999).

Each phrase takes the head word of its head child, and the other children's head words
depend on that. Coordination and punctuation need more than a priority list can say,
so they are handled here, for the categories that the table names.
"""

from collections.abc import Sequence

from .rule_table import Phrase, RuleTable, split_label


class Converter:
    """One sentence's tree, which is built from the bottom up, without recursion."""

    def __init__(self, table: RuleTable) -> None:
        self.table = table
        self.forms: list[str] = []
        self.tags: list[str] = []
        self.categories: list[str] = []
        self.heads: list[int] = []
        self.labels: list[str] = []

    @property
    def upos(self) -> list[str | None]:
        return list(map(self.table.upos_of, self.categories, self.labels))

    def word(self, tag: str, form: str) -> Phrase:
        """Add the next word. It is the root until a phrase gives it a head."""
        previous = self.forms[-1] if self.forms else ""
        self.categories.append(self.table.category_of(tag, form, previous))
        self.forms.append(form)
        self.tags.append(tag)
        self.heads.append(0)
        self.labels.append("root")
        return Phrase(self.categories[-1], len(self.forms) - 1)

    def phrase(self, label: str, children: Sequence[Phrase]) -> Phrase:
        """Join one or more adjacent constituents into a phrase."""
        parent = Phrase(label, -1, tuple(child.label for child in children))
        head = self._join(parent, self._coordinate(parent, children))
        return parent._replace(word=head.word)

    def _join(self, parent: Phrase, children: Sequence[Phrase]) -> Phrase:
        """Attach the children to the head child, and return it."""
        at = self._find_head(parent, children)
        head = children[at]
        hosts = self._punctuation_hosts(children, at)
        for index, child in enumerate(children):
            if index != at:
                label = self.table.label_of(child, parent, head)
                self._attach(child, children[hosts.get(index, at)], label)
        return head

    def _attach(self, dependent: Phrase, head: Phrase, label: str) -> None:
        self.heads[dependent.word] = head.word + 1
        self.labels[dependent.word] = label

    def _find_head(self, parent: Phrase, children: Sequence[Phrase]) -> int:
        """Return the index of the head child, by the first rule that matches one."""
        everything = range(len(children))
        candidates = [i for i in everything if not self._is_link(children[i])]
        candidates = candidates or list(everything)
        if len(candidates) == 1:
            return candidates[0]
        rules = [rule for rule in self.table.heads if rule.parent.matches(parent)]
        for rule in rules:
            for pattern in rule.priorities:
                for index in reversed(candidates) if rule.from_right else candidates:
                    if pattern.matches(children[index]):
                        return index
        return candidates[-1 if rules and rules[0].from_right else 0]

    def _punctuation_hosts(self, children: Sequence[Phrase], at: int) -> dict[int, int]:
        """Return the child that each punctuation mark attaches to, by their indices.

        In UD that is the dependent that it sets off: the one beyond it, seen from the
        head. At the edge of the phrase, it is the head.
        """
        hosts: dict[int, int] = {}
        if self.table.style == "content":
            for inward in (range(at), range(len(children) - 1, at, -1)):
                host = at
                for index in inward:
                    if self.table.punctuation.matches(children[index]):
                        hosts[index] = host
                    elif not self.table.conjunction.matches(children[index]):
                        host = index
        return hosts

    def _coordinate(self, parent: Phrase, children: Sequence[Phrase]) -> list[Phrase]:
        """Return the children, with a coordination's first conjunct in its place."""
        if not any(map(self.table.conjunction.matches, children)):
            return list(children)
        runs: list[list[Phrase]] = [[]]  # no link in any; links[i] precedes runs[i]
        links: list[list[Phrase]] = [[]]
        for child in children:
            if not self._is_link(child):
                runs[-1].append(child)
            elif runs[-1]:
                runs.append([])
                links.append([child])
            else:
                links[-1].append(child)
        done: list[tuple[list[Phrase], list[Phrase]]] = []
        for link, run in zip(links, runs, strict=True):
            if done and run and any(map(self.table.conjunction.matches, link)):
                self._conjoin(parent, done, link, run)
            else:
                done.append((link, run))
        return [child for link, run in done for child in link + run]

    def _conjoin(
        self,
        parent: Phrase,
        done: list[tuple[list[Phrase], list[Phrase]]],
        link: list[Phrase],
        run: list[Phrase],
    ) -> None:
        """Join `run` to the end of `done`, along with any list that leads up to it.

        Like neighbours are the conjuncts: "red and green apples". Whole runs are, if
        the neighbours are unlike, or are words of a name: "Ann Lee and Bo Chen".
        """
        before = done[-1][1]
        head = run[self._find_head(parent, run)]
        in_name = not head.parts and head != run[0] and _alike(before[-1], head)
        if in_name or not _alike(before[-1], run[0]):
            before[:] = [self._join(parent, before)]
            run = [self._join(parent, run)]
        conjuncts = [(link, run[0])]
        while len(done) > 1 and len(before) == 1 and _alike(done[-2][1][-1], before[0]):
            conjuncts.append((done.pop()[0], before[0]))
            before = done[-1][1]
        for marks, conjunct in conjuncts:
            self._attach(conjunct, before[-1], "conj")
            host = conjunct if self.table.style == "content" else before[-1]
            for mark in marks:
                self._attach(mark, host, self.table.label_of(mark, parent, conjunct))
        before += run[1:]

    def _is_link(self, child: Phrase) -> bool:
        """Return whether a child is a punctuation mark or a conjunction."""
        table = self.table
        return table.punctuation.matches(child) or table.conjunction.matches(child)


def _alike(first: Phrase, second: Phrase) -> bool:
    """Return whether two phrases have one category. NN and NNS count as one."""
    a, b = split_label(first.label)[0], split_label(second.label)[0]
    return a == b or (not first.parts and not second.parts and a[:2] == b[:2])
