"""Declarations of the float matrix products in panels.h."""

cdef extern from "panels.h" nogil:
    enum:
        PANEL
    ctypedef struct Rows:
        const float* values
        Py_ssize_t width, spacing
    void multiply_panels(
        int level, Rows rows, Py_ssize_t n_rows,
        const float* panels, Py_ssize_t n_out, float* out,
    )
