"""exp(x) for x up to 0. Unlike libm's, these have no branch, so loops vectorise.

Adding 1.5 times a large power of two rounds to an integer, and leaves it in the
lowest bits, from where it becomes an exponent.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy


cdef inline double exp_of_double(double x) noexcept nogil:
    """Return exp(x) to eight digits."""
    cdef double rounder = 6755399441055744.0, power
    cdef double rounded = x * 1.4426950408889634 + rounder
    cdef double r = x - (rounded - rounder) * 0.6931471805599453
    cdef double series = 1 / 24.0 + r * (1 / 120.0 + r * (1 / 720.0 + r * (1 / 5040.0)))
    cdef uint64_t bits
    memcpy(&bits, &rounded, sizeof(double))
    bits = (bits + 1023) << 52
    memcpy(&power, &bits, sizeof(double))
    power *= 1 + r * (1 + r * (1 / 2.0 + r * (1 / 6.0 + r * series)))
    return power if x > -700 else 0


cdef inline float exp_of_float(float x) noexcept nogil:
    """Return exp(x) to six digits.

    The constants are variables, since Cython's literals are doubles.
    """
    cdef float rounder = 12582912, log2_e = 1.44269504, log_2 = 0.693147181, least = -86
    cdef float one = 1, c2 = 0.49999232, c3 = 0.16667115
    cdef float c4 = 0.04189012, c5 = 0.00831252
    cdef float rounded = x * log2_e + rounder, power
    cdef float r = x - (rounded - rounder) * log_2
    cdef uint32_t bits
    memcpy(&bits, &rounded, sizeof(float))
    bits = (bits + 127) << 23
    memcpy(&power, &bits, sizeof(float))
    power *= one + r * (one + r * (c2 + r * (c3 + r * (c4 + r * c5))))
    return power if x > least else 0
