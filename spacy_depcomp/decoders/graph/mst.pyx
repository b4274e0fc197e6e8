"""The best tree, crossing arcs allowed: Chu-Liu-Edmonds in Tarjan's O(n²) form.

Nodes 1 to n are the words, and each contracted cycle is a further node. A node has a
row of scores by head *word*, so a contraction merges rows and never columns.

One root comes from reweighting (Stanojević and Cohen 2021), taken to its limit: a
node takes ROOT only if it has no other head. Unlike a large constant, this costs no
precision.
"""

from libc.math cimport INFINITY

from .batch cimport Graph, Search, argmax, incoming


cdef struct Node:
    double* row
    double score  # of the arc that the node chose
    int head  # the word which that arc comes from; -1 until it is chosen
    int cycle  # the node that this one was contracted into, or 0
    int member  # for a cycle, one of its nodes
    int next  # the next node round that cycle
    int walk  # the word from which the node was reached, or 0


cdef class ChuLiuEdmonds(Search):
    def __init__(self):
        self.exact = True

    cdef size_t workspace(self, size_t n) noexcept:
        return (n + 1) * (2 * sizeof(Node) + n * sizeof(double) + sizeof(int))

    cdef bint run(self, Graph* graph, int* heads, void* work) noexcept nogil:
        cdef Py_ssize_t size = graph.n + 1
        cdef Node* nodes = <Node*>work
        cdef double* rows = <double*>(nodes + 2 * size)
        cdef int* holder = <int*>(rows + graph.n * size)  # each word's outermost node
        cdef int word, at, count = <int>size, roots = 0
        cdef Node* node
        for word in range(size):
            nodes[word] = Node(incoming(graph, word), 0, -1, 0, 0, 0, 0)
            holder[word] = word
        nodes[0].walk = -1
        for word in range(1, size):
            at = holder[word]
            while not nodes[at].walk:
                node = &nodes[at]
                node.walk = word
                node.head = <int>argmax(node.row, 1, size)
                if not node.row[node.head] > -INFINITY:
                    node.head = 0
                    roots += 1
                    if roots > 1 or not node.row[0] > -INFINITY:
                        return False
                node.score = node.row[node.head]
                at = holder[node.head]
                if nodes[at].walk == word:
                    nodes[count] = Node(rows, 0, -1, 0, at, 0, 0)
                    rows += size
                    contract(nodes, count, holder, size)
                    at = count
                    count += 1
        for at in range(count - 1, size - 1, -1):
            expand(nodes, at)
        for word in range(1, size):
            heads[word] = nodes[word].head
        return True


cdef void contract(Node* nodes, int cycle, int* holder, Py_ssize_t size) noexcept nogil:
    """Make a cycle one node. An arc into it scores its gain over the one replaced."""
    cdef double* row = nodes[cycle].row
    cdef Node* member = &nodes[nodes[cycle].member]
    cdef Py_ssize_t word
    cdef double gain, replaced
    for word in range(size):
        row[word] = -INFINITY
    while not member.cycle:
        member.cycle = cycle
        replaced = member.score
        for word in range(size):
            gain = member.row[word] - replaced
            row[word] = gain if gain > row[word] else row[word]
        member.next = holder[member.head]
        member = &nodes[member.next]
    for word in range(1, size):
        if nodes[holder[word]].cycle:
            holder[word] = cycle
            row[word] = -INFINITY


cdef void expand(Node* nodes, int cycle) noexcept nogil:
    """Give the arc into a cycle to the member that gains most by it."""
    cdef int head = nodes[cycle].head, at = nodes[cycle].member
    while nodes[at].row[head] - nodes[at].score < nodes[cycle].row[head]:
        at = nodes[at].next
    nodes[at].head = head
