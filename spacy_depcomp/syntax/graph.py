"""The arguments of each predicate, including those that its tree leaves unsaid.

A tree gives a word one head, so it cannot show that a noun is also the subject of a
coordinated verb, of an infinitive or of a relative clause. The rules here are those of
enhanced Universal Dependencies, and the lists of words are English.
"""

from spacy.symbols import ADJ, ADP, VERB

from .tree import Tree, word_set

# The labels that a predicate may have.
CLAUSAL = word_set("""
    ROOT root conj parataxis advcl advcl:relcl ccomp xcomp acl acl:relcl csubj
    csubj:pass csubj:outer appos dislocated list
""")
RELATIVE_CLAUSES = word_set("acl:relcl advcl:relcl")
RELATIVE_WORDS = word_set("that which who whom whose where when why whereby wherein")
# A relative clause on one of these says when, where, how or why.
CIRCUMSTANCES = word_set("time day night week month year moment way reason place")
# The subject of these verbs, and not their object, is that of their complement.
SUBJECT_CONTROL = word_set("promise strike")
NO_GAP = ("", None)


class Graph:
    """A tree with the shared arguments of its predicates. Words are token indices.

    An argument is named by its head word, and a coordination by its first conjunct.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.words, self.tags = tree.words, tree.tags
        self.heads, self.labels, self.children = tree.heads, tree.labels, tree.children
        self.roles = tree.roles
        self._subjects: dict[int, int | None] = {}
        # The word that each relative pronoun stands for.
        self.antecedents: dict[int, int] = {}
        # For a predicate in a relative clause with no pronoun: a label, and the noun.
        self.gaps: dict[int, tuple[str, int]] = {}
        for clause in tree.with_label(RELATIVE_CLAUSES):
            self.resolve_relative(clause)

    def is_predicate(self, i: int) -> bool:
        """Tell whether a word that has a clausal label heads a clause."""
        tag = self.tags[i]
        if tag == VERB:
            return True
        roles = self.roles(i)
        if "subject" in roles or "cop" in roles or "obj" in roles or "aux" in roles:
            return True
        if self.labels[i] == "conj":
            i = self.heads[i]
            if "cop" in self.roles(i):
                return True
        return tag == ADJ and self.labels[i] in ("ROOT", "root", "xcomp", "parataxis")

    def subject(self, predicate: int) -> int | None:
        """Return the grammatical subject of a predicate, be it stated or shared."""
        if (found := self.own_subject(predicate)) is not None:
            return found
        known, chain = self._subjects, []
        word = self.subject_source(predicate)
        while word is not None:
            if word in known:
                found = known[word]
                break
            known[word] = None  # which also ends a cycle
            chain.append(word)
            found = self.own_subject(word)
            word = self.subject_source(word) if found is None else None
        for word in chain:
            known[word] = found
        return found

    def own_subject(self, predicate: int) -> int | None:
        """Return a predicate's subject, unless it is that of another predicate."""
        found = self.roles(predicate).get("subject")
        if found is not None:
            return self.antecedents.get(found, found)
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "nsubj":
            return noun
        if self.labels[predicate] != "xcomp":
            return None
        head = self.heads[predicate]
        found = self.roles(head).get("iobj")
        found = self.object(head) if found is None else found
        if found is None or self.tree.lemma(head) in SUBJECT_CONTROL:
            return None
        return found

    def subject_source(self, predicate: int) -> int | None:
        """Return the predicate whose subject this one shares, having none itself."""
        label = self.labels[predicate]
        if label in ("conj", "xcomp") and "expl" not in self.roles(predicate):
            return self.heads[predicate]
        return None

    def object(self, predicate: int) -> int | None:
        """Return the direct object of a predicate, be it stated or shared."""
        found = self.roles(predicate).get("obj")
        if found is not None:
            return self.antecedents.get(found, found)
        role, noun = self.gaps.get(predicate, NO_GAP)
        if role == "obj":
            return noun
        if self.labels[predicate] == "conj" and self.tags[predicate] == VERB:
            # "washed and dried the cups" has its object on the first verb.
            found = self.roles(self.heads[predicate]).get("obj")
        return found if found is not None and found > predicate else None

    def is_passive(self, predicate: int) -> bool:
        """Tell whether a predicate's grammatical subject is its logical object."""
        roles = self.roles(predicate)
        if "aux:pass" in roles or "obl:agent" in roles:
            return True
        if "subject" in roles:
            return self.labels[roles["subject"]].endswith(":pass")
        if "aux" in roles or "obj" in roles or self.tags[predicate] != VERB:
            return False
        label = self.labels[predicate]
        if label == "conj":
            first = self.heads[predicate]
            above, label = self.roles(first), self.labels[first]
            if "aux:pass" in above or "cop" in above:
                return self._is_participle(predicate)
            if "aux" in above:
                return False
        return label in ("acl", "advcl", "xcomp") and self._is_participle(predicate)

    def _is_participle(self, verb: int) -> bool:
        tag = self.tree.fine_tag(verb)
        return tag == "VBN" if tag else self.words[verb].endswith(("ed", "en"))

    def resolve_relative(self, first: int) -> None:
        """Find the place of a noun in a relative clause on it, and in its conjuncts."""
        noun, role = self.heads[first], ""
        for clause in self.tree.conjuncts(first):
            pronoun = self._relative_word(clause, noun)
            if pronoun is not None:
                self.antecedents[pronoun] = noun
                role = self.labels[pronoun]
            elif self.labels[first] == "acl:relcl" and (
                clause == first or role == "obj" and "subject" not in self.roles(clause)
            ):
                role = self._find_gap(clause, noun, may_be_subject=clause == first)

    def _relative_word(self, clause: int, noun: int) -> int | None:
        """Return the pronoun or adverb that opens a relative clause."""
        first, verb = self.tree.left_edge(clause), clause
        # A complement's pronoun crosses the clause: "which he tried to hide".
        while verb := self.roles(verb).get("xcomp") or self.roles(verb).get("ccomp", 0):
            first = min(first, self.tree.left_edge(verb))
        for i in range(max(first, noun + 1), min(clause + 1, first + 6)):
            word, label = self.words[i], self.labels[i]
            if word in RELATIVE_WORDS and label != "mark":
                is_article = word == "that" and label == "det"
                return i if not is_article and clause in self.tree.path(i) else None
        return None

    def _find_gap(self, clause: int, noun: int, may_be_subject: bool) -> str:
        """Give the noun the role that its clause lacks, and return that role."""
        roles, role = self.roles(clause), ""
        if may_be_subject and "subject" not in roles and "expl" not in roles:
            role = "nsubj"
        else:
            while "xcomp" in roles and "obj" not in roles:
                if self.tags[roles["xcomp"]] != VERB:
                    break
                clause = roles["xcomp"]
                roles = self.roles(clause)
            is_stranded = "obl" in roles and self.tags[roles["obl"]] == ADP
            if is_stranded or self.tree.lemma(noun) in CIRCUMSTANCES:
                role = "obl"
            elif self.tags[clause] == VERB and not roles.keys() & {"obj", "aux:pass"}:
                role = "obj"
        if role:
            self.gaps[clause] = role, noun
        return role
