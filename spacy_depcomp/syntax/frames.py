"""Who did what, for each English predicate: its logical roles, negation and modal.

This goes further than the enhanced graph. It gives participles and infinitives the
subjects that a reader understands, and it allows for a parser's usual confusions.
"""

from typing import NamedTuple

from spacy.symbols import ADJ, ADP, NOUN, NUM, PART, PRON, PROPN, VERB

from .graph import CLAUSAL, Graph
from .tree import Tree, word_set

# PART is for the Chinese suffixes that head their nouns.
NOMINAL_TAGS = frozenset({NOUN, PROPN, PRON, NUM, PART})
NOUN_SUBJECTS, AUXILIARIES = word_set("nsubj nsubj:pass"), word_set("aux aux:pass cop")
OBJECTS = word_set("obj")
OBLIQUES = word_set("iobj obl obl:agent obl:unmarked obl:tmod obl:npmod obl:arg")
NEGATIONS = word_set("not n't n’t nt never neither nor cannot without")
NEGATIVE_WORDS = NEGATIONS | {"no", "longer", "more"}
# "Not only" negates nothing, and "no longer" does.
ONLY, LONGER = word_set("only just merely"), word_set("longer more")
MODALS = word_set("""
    can ca cannot could may might must shall sha should will wo would 'll ’ll ought
""")
# These words are modals when an infinitive follows at once: "has to", "is going to".
SEMI_MODALS = word_set("have has had having got going gon used ought able unable")
# The object of one of these verbs is the subject of the verb after it.
OBJECT_CONTROL = word_set("""
    accuse advise allow appoint ask assign assist authorise authorize ban bar beg blame
    bribe challenge coax command commission compel convict convince dare discourage
    elect employ empower enable encourage entitle expect forbid force help hire implore
    incite induce inspire instruct invite lobby motivate obligate oblige order permit
    persuade petition praise pressure prevent prohibit prompt recruit remind request
    require spur summon suspect teach tell tempt thank urge warn
""")
# These often have a purpose after them instead, so the parser's label decides.
OBJECT_CONTROL_AT_TIMES = word_set("""
    assume believe call cause consider declare direct drive find get intend know lead
    leave like need prefer press push recommend schedule send show train trust want wish
""")
# Any object is the subject of a gerund with one of these: "stop him from leaving".
OBJECT_MARKS = word_set("from of into for against")
# These verbs take no object, so they share none with a verb that follows.
INTRANSITIVES = word_set("""
    agree apologise apologize arrive collapse come crash cry die fall go hesitate kneel
    laugh listen look nod pause resign retire return rise run shrug sigh sit slip smile
    stand stay stop stumble trip try turn wait wake walk
""")
TIMES = word_set("""
    monday tuesday wednesday thursday friday saturday sunday january february march
    april june july august september october november december today yesterday tomorrow
    tonight morning afternoon evening night midnight noon weekend minute hour day week
    fortnight month year decade spring summer autumn winter
""")
# With no article, one of these after "by" says how, and not who: "sent by post".
MEANS = word_set("""
    accident air ambulance boat bus car card cheque courier default e-mail email fax
    force hand helicopter mail mistake phone plane post rail road sea ship train truck
""")
TIME_MARKS = word_set("on in at by before after during within until since for")


class Frame(NamedTuple):
    """A predicate's logical subject, its object and its other arguments, each named by
    its head word; whether it is negated; and its modal."""

    subject: int | None
    object: int | None
    others: list[int]
    negated: bool
    modal: int | None


class Frames(Graph):
    """A graph that gives each predicate's `Frame`."""

    def __init__(self, tree: Tree) -> None:
        """Take a copy of the tree, and mend the arguments that the parser misplaced."""
        tree = tree.copy()
        heads, labels = tree.heads, tree.labels
        for i in tree.with_label(NOUN_SUBJECTS):
            head = heads[i]
            if labels[head] in AUXILIARIES and heads[head] != i:
                tree.attach(i, heads[head], labels[i])
            elif i and labels[i - 1] == labels[i] and heads[i - 1] == head:
                tree.attach(i - 1, i, "compound")  # two halves of a name
        for i in tree.with_label(OBJECTS):
            if i < heads[i] and (verb := _infinitive_without_object(tree, heads[i])):
                tree.attach(i, verb, "obj")  # "which he tried to hide"
        super().__init__(tree)
        self._shared: dict[int, tuple[bool, int | None]] = {}

    def predicates(self) -> list[int]:
        """Return the words that head a clause, other than modals."""
        return [
            i
            for i in self.tree.with_label(CLAUSAL)
            if self.is_predicate(i)
            and not (self.words[i] in SEMI_MODALS and self._is_semi_modal(i))
        ]

    def frame(self, predicate: int) -> Frame:
        """Return a predicate's frame, in which a passive's agent is the subject."""
        roles, labels = self.roles(predicate), self.labels
        subject, object = self.subject(predicate), self.object(predicate)
        others = []
        for child in self.children[predicate]:
            is_oblique = labels[child] in OBLIQUES and self.tags[child] != ADP
            if is_oblique or labels[child] == "obj" and child != roles["obj"]:
                others.append(self.antecedents.get(child, child))
        if self.is_passive(predicate):
            agent = self._agent(predicate)
            if object is not None and subject is not None:  # "He was given a book."
                others.insert(0, subject)
            subject, object = agent, subject if object is None else object
            if agent in others:
                others.remove(agent)
        elif object is None and "iobj" in roles:
            object = self.antecedents.get(roles["iobj"], roles["iobj"])
            others = [other for other in others if other != object]
        elif object is None and "conj" in roles:
            object = self._of_next_verb(predicate, "obj")
        if "xcomp" in roles and not self.is_predicate(noun := roles["xcomp"]):
            if object is None:  # "She became mayor."
                object = noun
            else:
                others.append(noun)
        if object is not None and object > predicate:
            others += self._detach_time(object)
        if self.tags[predicate] in NOMINAL_TAGS:
            others.append(predicate)
        return Frame(subject, object, others, *self._negation_and_modal(predicate))

    def subject_prob(self, predicate: int) -> float | None:
        """Return the probability of a subject that a model chose, and not the tree."""
        return None

    def is_excluded(self, conjunct: int) -> bool:
        """Tell whether a conjunct is negated: "neither tea nor milk", "but not me"."""
        return any(
            self._negates(child) or self.words[child] == "rather"
            for child in self.children[conjunct]
            if self.labels[child] in ("cc", "cc:preconj", "advmod")
        )

    def resolve_relative(self, first: int) -> None:
        # A pronoun that stands for a whole clause has no noun phrase to give way to.
        if self.labels[first] == "acl:relcl":
            super().resolve_relative(first)

    def own_subject(self, predicate: int) -> int | None:
        label, roles = self.labels[predicate], self.roles(predicate)
        if "subject" in roles or label not in ("xcomp", "advcl", "acl"):
            return super().own_subject(predicate)
        head = self.heads[predicate]
        mark = self.words[roles["mark"]] if "mark" in roles else ""
        if label == "acl":
            above = self.tree.lemma(self.heads[head])
            if not mark or self.labels[head] == "obj" and above in OBJECT_CONTROL:
                return head
            if "cop" in self.roles(head):  # "the first version to support it"
                return head
            return self.roles(head).get("nmod:poss")
        if mark == "to":
            # Parsers confuse "asked him to leave" with "sold it to pay the rent".
            verb = self.tree.lemma(head)
            is_labelled = label == "xcomp" and verb in OBJECT_CONTROL_AT_TIMES
            if not (is_labelled or verb in OBJECT_CONTROL):
                return self.roles(head).get("obl:agent") if label == "advcl" else None
        elif label == "xcomp":
            return super().own_subject(predicate)
        elif mark not in OBJECT_MARKS:
            return None
        found = self.roles(head).get("iobj")
        return self.object(head) if found is None else found

    def subject_source(self, predicate: int) -> int | None:
        label, head = self.labels[predicate], self.heads[predicate]
        if label == "advcl" and "expl" not in self.roles(predicate):
            return head
        if label == "acl" and self.labels[head] == "obj":  # "has the right to appeal"
            return self.heads[head]
        return super().subject_source(predicate)

    def _agent(self, predicate: int) -> int | None:
        """Return the agent of a passive, which coordinated verbs may share."""
        if (found := self._stated_agent(predicate)) is not None:
            return found
        if self.labels[predicate] == "conj":
            found = self.roles(self.heads[predicate]).get("obl:agent")
        elif "conj" in self.roles(predicate):
            found = self._of_next_verb(predicate, "obl:agent")
        if found is None or found < predicate or self._is_time_or_means(found):
            return None
        return found

    def _stated_agent(self, predicate: int) -> int | None:
        """Return the noun after "by", unless it is a time or a means."""
        for child in self.children[predicate]:
            if (
                self.labels[child] in ("obl", "obl:agent")
                and self.words[self.roles(child).get("case", child)] == "by"
                and not self._is_time_or_means(child)
            ):
                return self.antecedents.get(child, child)
        return None

    def _is_time_or_means(self, noun: int) -> bool:
        """Tell whether the noun after "by" says when or how, and so is no agent."""
        is_means = self.words[noun] in MEANS and self.words[noun - 1] == "by"
        return is_means or self.tree.lemma(noun) in TIMES

    def _of_next_verb(self, verb: int, label: str) -> int | None:
        """Return the child with a label of the last verb in "washed and dried it"."""
        later = [child for child in self.children[verb] if child > verb]
        if self.tags[verb] != VERB or any(self.labels[c] != "conj" for c in later):
            return None
        roles = self.roles(later[-1]) if later else {}
        if roles.keys() & {"subject", "aux", "advmod"} or label not in roles:
            return None
        return None if self.tree.lemma(verb) in INTRANSITIVES else roles[label]

    def _detach_time(self, noun: int) -> list[int]:
        """Take a time off the end of an object. Parsers often hang one from the last
        noun, where it mostly belongs to the verb."""
        while (children := self.children[noun]) and (last := children[-1]) > noun:
            label = self.labels[last]
            if label.startswith("nmod") and self.tree.lemma(last) in TIMES:
                mark = self.roles(last).get("case")
                if mark is None or self.words[mark] in TIME_MARKS:
                    self.children[noun] = children[:-1]
                    return [last]
            if label not in ("nmod", "conj"):
                break
            noun = last
        return []

    def _is_semi_modal(self, verb: int) -> bool:
        """Tell whether a verb is the first word of "has to" or "going to"."""
        if self.words[verb] not in SEMI_MODALS or "xcomp" not in self.roles(verb):
            return False
        is_infinitive = self.words[verb + 1 : verb + 2] in (["to"], ["na"])
        return is_infinitive and "aux:pass" not in self.roles(verb)

    def _negation_and_modal(self, predicate: int) -> tuple[bool, int | None]:
        """Return them from the predicate's dependents, or from the verb whose
        auxiliaries it shares."""
        negated, modal = self._auxiliaries(predicate)
        label, head = self.labels[predicate], self.heads[predicate]
        if label == "xcomp":
            if self._is_semi_modal(head):
                is_unable = self.words[head] == "unable"
                return negated or is_unable or self._auxiliaries(head)[0], head
            if self.tags[predicate] == ADJ:  # "It doesn't look good."
                negated = negated or self._auxiliaries(head)[0]
        elif label == "conj":
            roles, above = self.roles(predicate), self.roles(head)
            if not roles.keys() & {"subject", "aux", "aux:pass", "cop"}:
                if head not in self._shared:
                    self._shared[head] = self._auxiliaries(head)
                is_negated, shared = self._shared[head]
                is_alike = self.tree.fine_tag(predicate) == self.tree.fine_tag(head)
                modal = shared if is_alike else None
                last = self.roles(above.get("conj", predicate))
                is_either = self.words[last.get("cc", head)] in ("or", "nor")
                negated = negated or is_negated and is_either
        return negated, modal

    def _auxiliaries(self, predicate: int) -> tuple[bool, int | None]:
        """Return whether a predicate's own dependents negate it, and its own modal."""
        negated, modal = False, None
        for child in self.children[predicate]:
            word = self.words[child]
            if self.labels[child] == "aux" and self.tree.lemma(child) in MODALS:
                modal = child
            if word in NEGATIVE_WORDS:
                negated = negated or self._negates(child)
        return negated, modal

    def _negates(self, i: int) -> bool:
        """Tell whether a word negates its head."""
        word, after = self.words[i], "".join(self.words[i + 1 : i + 2])
        if word in LONGER:
            return self.words[i - 1] == "no" and self.labels[i] == "advmod"
        if word == "no":
            return after in LONGER and self.labels[i] == "advmod"
        if (
            word == "not"
            and after in ONLY
            or self.words[i - 2 : i] == ["whether", "or"]
        ):
            return False
        if self.words[i - 1] == "or" and self.heads[i] < i:  # "like it or not"
            return False
        return word in NEGATIONS and self.labels[i] != "case"


def _infinitive_without_object(tree: Tree, verb: int) -> int | None:
    """Return a verb's infinitive, if any fronted object of the verb must be its own."""
    lemma, infinitive = tree.lemma(verb), tree.roles(verb).get("xcomp")
    if (
        infinitive is None
        or lemma in OBJECT_CONTROL
        or lemma in OBJECT_CONTROL_AT_TIMES
    ):
        return None
    roles = tree.roles(infinitive)
    is_open = "mark" in roles and not roles.keys() & {"obj", "ccomp", "aux:pass"}
    return infinitive if is_open and tree.tags[infinitive] == VERB else None
