"""The two loops over words that writing a table needs."""

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

import numpy as np

cdef uint64_t SPREAD = 0x9E3779B97F4A7C15ULL  # 2**64 over the golden ratio


def distinct(const uint64_t[:] keys):
    """Like np.unique with its inverse, but by hashing, and so in order of first use."""
    cdef Py_ssize_t n = keys.shape[0], bits = 2, count = 0, i, slot
    while (<Py_ssize_t>1 << bits) < 2 * n:
        bits += 1
    found_array, ids_array = np.empty(n, np.uint64), np.empty(n, np.intp)
    cdef uint64_t[::1] found = found_array
    cdef Py_ssize_t[::1] ids = ids_array
    # A slot holds a key's place in `found`, counting from 1.
    cdef int[::1] slots = np.zeros(<Py_ssize_t>1 << bits, np.intc)
    for i in range(n):
        slot = (keys[i] * SPREAD) >> (64 - bits)
        while slots[slot] and found[slots[slot] - 1] != keys[i]:
            slot = (slot + 1) & (slots.shape[0] - 1)
        if not slots[slot]:
            found[count] = keys[i]
            count += 1
            slots[slot] = count
        ids[i] = slots[slot] - 1
    return found_array[:count].tolist(), ids_array


def join_cells(list values, const Py_ssize_t[:, ::1] cells, const Py_ssize_t[:] bounds):
    """UTF-8 for each run of rows between two `bounds`.

    `cells` is (columns, rows), and indexes `values`, which are str or bytes.
    """
    cdef Py_ssize_t i, run, row, column, size
    cdef size_t[::1] starts = np.empty(len(values), np.uintp)
    cdef Py_ssize_t[::1] sizes = np.empty(len(values), np.intp)
    cdef char* target
    for i, value in enumerate(values):
        if isinstance(value, bytes):
            starts[i], sizes[i] = <size_t>PyBytes_AS_STRING(value), len(value)
        else:
            starts[i] = <size_t>PyUnicode_AsUTF8AndSize(value, &sizes[i])
    joined = []
    for run in range(bounds.shape[0] - 1):
        if not 0 <= bounds[run] <= bounds[run + 1] <= cells.shape[1]:
            raise IndexError("The bounds do not fit the rows.")
        size = 0
        for column in range(cells.shape[0]):
            for row in range(bounds[run], bounds[run + 1]):
                if not 0 <= cells[column, row] < sizes.shape[0]:
                    raise IndexError("A cell has no value.")
                size += sizes[cells[column, row]]
        text = PyBytes_FromStringAndSize(NULL, size)
        target = PyBytes_AS_STRING(text)
        for row in range(bounds[run], bounds[run + 1]):
            for column in range(cells.shape[0]):
                i = cells[column, row]
                if sizes[i] == 1:  # Half of all cells are separators.
                    target[0] = (<const char*>starts[i])[0]
                else:
                    memcpy(target, <const char*>starts[i], sizes[i])
                target += sizes[i]
        joined.append(text)
    return joined
