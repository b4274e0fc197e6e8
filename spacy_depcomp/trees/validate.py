"""What makes an array of heads a tree, and a tree projective."""

from heapq import heapify, heappop, heappush

import numpy as np

from ..arrays import Bools, Ints


def tree_fault(heads: Ints) -> str | None:
    """Return why `heads` is no tree, or None if it is one. Arcs may cross.

    >>> tree_fault(np.array([0, 3, 2]))
    'words 2 and 3 form a cycle'
    """
    values = np.asarray(heads).tolist()
    for word, head in enumerate(values, 1):
        if head == -1:
            return f"word {word} has no head"
        if not 0 <= head <= len(values):
            return f"word {word} has head {head}, out of range 0 to {len(values)}"
        if head == word:
            return f"word {word} is its own head, which is a cycle"
    roots = [word for word, head in enumerate(values, 1) if head == 0]
    if len(roots) > 1:
        return f"more than one root: words {_listed(roots)}"
    if cycle := find_cycle(heads):
        return f"{'' if roots else 'no root: '}words {_listed(cycle)} form a cycle"
    return None


def find_cycle(heads: Ints) -> list[int]:
    """Return the sorted words of one cycle, or none. Heads may be -1."""
    head_of = [0, *np.asarray(heads).tolist()]
    reached_from = [0] * len(head_of)
    for start in range(1, len(head_of)):
        word, path = start, []
        while word > 0 and not reached_from[word]:
            reached_from[word] = start
            path.append(word)
            word = head_of[word]
        if word > 0 and reached_from[word] == start:
            return sorted(path[path.index(word) :])
    return []


def crossing_arcs(heads: Ints) -> Bools:
    """Return for each word whether its arc is non-projective.

    Such an arc passes over a word that its head does not dominate; so of two arcs that
    cross, at least one is marked. With unknown heads (-1), an arc is marked only if no
    choice of those heads would put the word under its head.
    """
    heads = np.asarray(heads)
    marked = np.zeros(len(heads), dtype=bool)
    if is_projective(heads):
        return marked
    head_of = [0, *heads.tolist()]
    rank, size, top = _preorder(head_of)
    for word, head in enumerate(head_of):
        if head > 0 and abs(head - word) > 1:
            under = slice(min(head, word) + 1, max(head, word))
            outside = (rank[under] < rank[head]) | (
                rank[under] >= rank[head] + size[head]
            )
            settled = (top[under] == top[head]) | (top[under] == 0)
            marked[word - 1] = (outside & settled).any()
    return marked


def is_projective(heads: Ints) -> bool:
    """Return whether no two known arcs cross, with ROOT before the first word."""
    spans = sorted(
        (head, -word) if head < word else (word, -head)
        for word, head in enumerate(np.asarray(heads).tolist(), 1)
        if head >= 0
    )
    open_ends: list[int] = []
    for start, negated_end in spans:
        while open_ends and open_ends[-1] <= start:
            open_ends.pop()
        if open_ends and open_ends[-1] < -negated_end:
            return False
        open_ends.append(-negated_end)
    return True


def projectivize(heads: Ints) -> Ints:
    """Return a copy in which no arcs cross (Nivre and Nilsson 2005).

    The shortest non-projective arc moves up to its head's head, until none is left. An
    arc that would have to move past an unknown head becomes unknown.
    """
    heads = np.array(heads, dtype=np.int32)
    while not is_projective(heads):
        if heads.min() >= 0:
            return _projectivize_complete(heads)
        culprits = np.flatnonzero(crossing_arcs(heads))
        if len(culprits):
            index = culprits[np.abs(heads[culprits] - culprits - 1).argmin()]
            heads[index] = heads[heads[index] - 1]
        else:  # Fragments cross each other, and nothing tells how they would join.
            heads[_longest_crossed(heads)] = -1
    return heads


def _projectivize_complete(heads: Ints) -> Ints:
    """Return `projectivize(heads)` quickly, where no head is unknown.

    A lift shrinks only the old head's projection, so only its arcs are checked again.
    """
    head_of = [0, *heads.tolist()]
    first, last = _dominated_runs(head_of)
    children: list[set[int]] = [set() for _ in head_of]
    for word, head in enumerate(head_of[1:], 1):
        children[head].add(word)

    def crosses(word: int) -> bool:
        head = head_of[word]
        return head > 0 and not first[head] <= word <= last[head]

    queue = [(abs(head - word), word) for word, head in enumerate(head_of)]
    heapify(queue := [arc for arc in queue if crosses(arc[1])])
    while queue:
        _, word = heappop(queue)
        old, new = head_of[word], head_of[head_of[word]]
        head_of[word] = new
        children[old].remove(word)
        children[new].add(word)
        start, end, moved = first[old], last[old], [word]
        for below in moved:
            moved += children[below]
            if first[old] <= below < old:
                first[old] = below + 1
            elif old < below <= last[old]:
                last[old] = below - 1
        # These were projective, or are new, and so are not in the queue.
        changed = [word, *(child for child in children[old] if start <= child <= end)]
        for child in filter(crosses, changed):
            heappush(queue, (abs(head_of[child] - child), child))
    return np.array(head_of[1:], dtype=np.int32)


def _dominated_runs(head_of: list[int]) -> tuple[list[int], list[int]]:
    """Return the first and last of the adjacent words that each word dominates."""
    ranks, size, _ = _preorder(head_of)
    rank = [*ranks.tolist(), -1]
    first, last = list(range(len(head_of))), list(range(len(head_of)))
    for word in ranks.argsort()[:0:-1].tolist():
        below = range(rank[word], rank[word] + size[word])
        while rank[first[word] - 1] in below:
            first[word] = first[first[word] - 1]
        while rank[last[word] + 1] in below:
            last[word] = last[last[word] + 1]
    return first, last


def _longest_crossed(heads: Ints) -> int:
    """Return the index of the longest arc between words that crosses another arc."""
    words = np.arange(1, len(heads) + 1)
    ends = np.where(heads < 0, words, heads)
    left, right = np.minimum(words, ends), np.maximum(words, ends)
    cross = (left[:, None] < left) & (left < right[:, None]) & (right[:, None] < right)
    crossed = (cross | cross.T).any(axis=0) & (heads > 0)
    return int(((right - left) * crossed).argmax())


def _preorder(head_of: list[int]) -> tuple[Ints, list[int], Ints]:
    """Return each word's depth-first rank, subtree size and topmost ancestor."""
    children: list[list[int]] = [[] for _ in head_of]
    stack = [0]
    for word, head in enumerate(head_of[1:], 1):
        (children[head] if head >= 0 else stack).append(word)
    order, top = [], list(range(len(head_of)))
    while stack:
        order.append(word := stack.pop())
        stack += children[word]
        for child in children[word]:
            top[child] = top[word]
    if len(order) < len(head_of):
        cycle = _listed(find_cycle(np.array(head_of[1:])))
        raise ValueError(f"The heads are no tree: there is a cycle through {cycle}.")
    size = [1] * len(head_of)
    for word in reversed(order):
        if head_of[word] > 0:
            size[head_of[word]] += size[word]
    return np.argsort(order), size, np.array(top)


def _listed(words: list[int]) -> str:
    names = [str(word) for word in words]
    if len(names) > 8:
        names[7:] = [f"{len(names) - 7} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
