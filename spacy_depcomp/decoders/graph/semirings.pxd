"""The kinds of number that a recursion over trees can run on.

`Best` finds the highest score. `double` adds up probabilities, and `Wide` does the
same, more slowly, where they are too small for a double. `SimdFloat` adds up those of
several sentences at once.
"""

from libc.math cimport INFINITY, exp, fabs, floor, log


cdef struct Best:
    double score


cdef struct Wide:
    double digits  # between 2 ** -128 and 2 ** 128 in size, or zero
    double power  # of 2 ** 256; minus infinity for zero


cdef enum:
    N_LANES = 4


cdef struct SimdFloat:
    float lanes[N_LANES]


ctypedef fused semiring:
    Best
    double
    Wide
    SimdFloat


ctypedef fused weight:
    double
    Wide
    SimdFloat


ctypedef fused real:
    double
    Wide


cdef extern from *:
    """
    #define WIDE_LIMIT 3.402823669209385e+38
    #define WIDE_BASE (WIDE_LIMIT * WIDE_LIMIT)
    #define WIDE_LOG_BASE 177.445678223346
    """
    const double WIDE_LIMIT, WIDE_BASE, WIDE_LOG_BASE


cdef inline Wide wide(double digits, double power) noexcept nogil:
    """Return the result of one operation on `Wide` numbers, brought back into range."""
    cdef Wide result
    if digits == 0:
        power = -INFINITY
    elif fabs(digits) > WIDE_LIMIT:
        digits, power = digits / WIDE_BASE, power + 1
    elif fabs(digits) < 1 / WIDE_LIMIT:
        digits, power = digits * WIDE_BASE, power - 1
    result.digits, result.power = digits, power
    return result


cdef inline void set_score(semiring* target, double score) noexcept nogil:
    cdef double power
    if semiring is Best:
        target.score = score
    elif semiring is double:
        target[0] = exp(score)
    elif semiring is SimdFloat:
        set_value(target, exp(score))
    elif score == -INFINITY:
        target[0] = wide(0, 0)
    else:
        power = floor(score / WIDE_LOG_BASE)
        score = min(max(score - power * WIDE_LOG_BASE, 0), WIDE_LOG_BASE)
        target[0] = wide(exp(score), power)


cdef inline double score_of(real a) noexcept nogil:
    if real is double:
        return log(a)
    else:
        return log(a.digits) + a.power * WIDE_LOG_BASE


cdef inline semiring plus(semiring a, semiring b) noexcept nogil:
    if semiring is Best:
        a.score = a.score if a.score > b.score else b.score
        return a
    elif semiring is double:
        return a + b
    elif semiring is SimdFloat:
        for lane in range(N_LANES):
            a.lanes[lane] += b.lanes[lane]
        return a
    else:
        if a.power < b.power:
            a, b = b, a
        if a.power == b.power:
            return wide(a.digits + b.digits, a.power)
        if a.power == b.power + 1:
            return wide(a.digits + b.digits / WIDE_BASE, a.power)
        return a


cdef inline semiring times(semiring a, semiring b) noexcept nogil:
    if semiring is Best:
        a.score += b.score
        return a
    elif semiring is double:
        return a * b
    elif semiring is SimdFloat:
        for lane in range(N_LANES):
            a.lanes[lane] *= b.lanes[lane]
        return a
    else:
        return wide(a.digits * b.digits, a.power + b.power)


cdef inline weight inverse(weight a) noexcept nogil:
    if weight is double:
        return 1 / a
    elif weight is SimdFloat:
        for lane in range(N_LANES):
            a.lanes[lane] = 1 / a.lanes[lane]
        return a
    else:
        return wide(1 / a.digits, -a.power)


cdef inline void set_value(weight* target, double value) noexcept nogil:
    if weight is double:
        target[0] = value
    elif weight is SimdFloat:
        for lane in range(N_LANES):
            target.lanes[lane] = <float>value
    else:
        target[0] = wide(value, 0)


cdef inline double value_of(real a) noexcept nogil:
    if real is double:
        return a
    else:
        return a.digits if a.power == 0 else a.digits * exp(a.power * WIDE_LOG_BASE)


cdef inline bint is_negligible(real a) noexcept nogil:
    """Return whether a weight is zero, or so small that underflow may have hurt it."""
    if real is double:
        return not a > 1e-250
    else:
        return not a.digits > 0


cdef inline void fill(semiring* target, semiring a, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        target[i] = a
