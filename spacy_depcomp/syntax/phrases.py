"""The extent of the noun phrase that a word heads."""

from spacy.symbols import PART

from .graph import CLAUSAL, Graph
from .tree import word_set

# Dependents that tie a noun to its clause, or make it a predicate, are left outside.
OUTSIDE = word_set("""
    case cc cc:preconj mark cop aux nsubj csubj expl advcl parataxis discourse vocative
    reparandum dislocated orphan list conj
""")
# These adverbs are about the clause, though they may hang from a noun.
ADVERBS = word_set("not n't also then too even especially thus therefore however")
# The clause after one of these is its content: "the right to vote".
CLAUSE_TAKERS = word_set("""
    ability attempt authority bid capacity chance claim decision desire duty effort fact
    failure freedom idea intention need obligation offer opportunity option permission
    plan power promise proposal refusal request right way willingness
    what whatever whoever those
""")
PAIRS = dict(zip("([{“‘«《〈「『【（\"'", ")]}”’»》〉」』】）\"'", strict=True))
CLOSERS = frozenset(PAIRS.values())


def phrase(graph: Graph, head: int, predicate: int) -> tuple[int, int]:
    """Return the start and end of a noun phrase that is an argument of a predicate.

    It has the noun's modifiers, but not its preposition or its later conjuncts. Nor
    has it a clause that follows the noun, or the predicate's own clause.
    """
    if not graph.children[head]:
        start = end = head
    elif graph.labels[head] in ("csubj", "csubj:pass", "ccomp"):
        start, end = graph.tree.left_edge(head), graph.tree.right_edge(head)
    else:
        start, end = _first(graph, head, predicate), _last(graph, head, predicate)
    words = graph.words
    if start and words[start - 1] in PAIRS:
        start -= PAIRS[words[start - 1]] in words[start : end + 2]
    if end + 1 < len(words) and words[end + 1] in CLOSERS:
        end += words[end + 1] in map(PAIRS.get, words[start:end])
    return start, end + 1


def _first(graph: Graph, head: int, predicate: int) -> int:
    first = head
    for child in reversed(graph.children[head]):
        if child > head:
            continue
        label = graph.labels[child]
        # The Chinese treebank gives a prefix, such as 副 or 老, the label `case`.
        if label in OUTSIDE and not (label == "case" and graph.tags[child] == PART):
            break
        if label == "advmod" and graph.words[child] in ADVERBS:
            break
        edge = graph.tree.left_edge(child)
        if edge <= predicate < head:
            break
        first = edge
    return first


def _last(graph: Graph, head: int, predicate: int) -> int:
    word = head
    while True:
        last = word
        for child in graph.children[word]:
            if child > word:
                if word < predicate <= child or not _is_inside(graph, child, head):
                    break
                last = child
        if last == word:
            return word
        if graph.labels[last].startswith("acl"):
            edge = graph.tree.right_edge(last)
            return word if word < predicate <= edge else edge
        word = last


def _is_inside(graph: Graph, child: int, head: int) -> bool:
    """Tell whether a dependent that follows its own head is in the phrase of `head`."""
    label, above = graph.labels[child], graph.heads[child]
    if label in ("conj", "case") and (above != head or label == "case"):
        return True
    if label.startswith("acl"):
        return graph.tree.is_chinese or graph.tree.lemma(above) in CLAUSE_TAKERS
    if label == "advmod":
        return graph.words[child] not in ADVERBS
    if label != "appos" and (label in OUTSIDE or label in CLAUSAL):
        return False
    # What a comma or a bracket sets apart is an aside.
    before = graph.words[graph.tree.left_edge(child) - 1]
    is_aside = before in ",，(（:：—–--" and before != "-"
    return not is_aside or label.startswith(("flat", "nummod"))
