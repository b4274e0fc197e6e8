"""The sum over all trees with one root, and its marginals (Koo et al. 2007).

The determinant is found by eliminating one word after another, with each pivot
summed from the word's incoming weights (Grassmann, Taksar and Heyman 1985). Nothing
is subtracted, so near-certain cycles, which ruin a plain LU decomposition, cost no
precision. Leaving ROOT out of the pivots keeps only the trees with one root. The
marginals come from differentiating the elimination in reverse.

Matrices are laid out like `Graph.arcs`: a row for each dependent.
"""

from .semirings cimport inverse, is_negligible, plus, real, set_value, times, value_of


cdef inline real matrix_tree(
    Py_ssize_t n, const real* arcs, real* work, double* marginals
) noexcept nogil:
    """Return the trees' total weight and, unless it is negligible, fill `marginals`.

    `work` holds two matrices.
    """
    cdef Py_ssize_t size = n + 1, word, other, i, moved = 1
    cdef real* weights = work
    cdef real* gradient = work + size * size
    cdef real* row
    cdef real total, pivot
    for i in range(size, size * size):
        weights[i] = arcs[i]
    set_value(&total, 1)
    for word in range(n, 1, -1):
        row = weights + word * size
        pivot = sum_of(row + 1, word - 1)
        if is_negligible(pivot) and moved == 1:
            moved = word  # It can only be the root, and word 1 is never eliminated.
            swap_with_first(weights, size, moved)
            pivot = sum_of(row + 1, word - 1)
        total = times(total, pivot)
        if is_negligible(total):
            return total
        row[word] = inverse(pivot)  # kept on the diagonal, which is otherwise unread
        for i in range(word):
            row[i] = times(row[i], row[word])
        for other in range(1, word):
            add_scaled(weights + other * size, row, weights[other * size + word], word)
    total = times(total, weights[size])
    if is_negligible(total):
        return total
    differentiate(weights, gradient, size)
    swap_with_first(gradient, size, moved)
    for i in range(size, size * size):
        marginals[i] = value_of(times(gradient[i], arcs[i]))
    return total


cdef inline void differentiate(
    const real* weights, real* gradient, Py_ssize_t size
) noexcept nogil:
    """Fill in the gradient of the log total, by putting the eliminated words back."""
    cdef Py_ssize_t word, other, head
    cdef const real* shares
    cdef real* row
    cdef real* other_row
    cdef real via_pivot, weight
    cdef double children
    gradient[size] = inverse(weights[size])
    set_value(&gradient[size + 1], 0)
    for word in range(2, size):
        shares, row = weights + word * size, gradient + word * size
        for head in range(word + 1):
            set_value(&row[head], 0)
        children = 0
        for other in range(1, word):
            other_row, weight = gradient + other * size, weights[other * size + word]
            other_row[word] = dot(other_row, shares, word)
            children += value_of(times(other_row[word], weight))
            add_scaled(row, other_row, weight, word)
        set_value(&via_pivot, 1 - children)
        row[0] = times(row[0], shares[word])
        for head in range(1, word):
            row[head] = times(plus(row[head], via_pivot), shares[word])


cdef inline void swap_with_first(
    real* matrix, Py_ssize_t size, Py_ssize_t word
) noexcept nogil:
    cdef Py_ssize_t i
    cdef real* row = matrix + word * size
    for i in range(size):
        matrix[size + i], row[i] = row[i], matrix[size + i]
    for i in range(1, size):
        row = matrix + i * size
        row[1], row[word] = row[word], row[1]


cdef inline void add_scaled(
    real* target, const real* source, real factor, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        target[i] = plus(target[i], times(source[i], factor))


cdef inline real sum_of(const real* values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    cdef real total = values[0]
    for i in range(1, count):
        total = plus(total, values[i])
    return total


cdef inline real dot(const real* a, const real* b, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    cdef real total = times(a[0], b[0])
    for i in range(1, count):
        total = plus(total, times(a[i], b[i]))
    return total
