cdef extern from "panels.h" nogil:
    enum:
        PANEL
    void multiply_panels(
        int level, const float* rows, Py_ssize_t n_rows, Py_ssize_t n_in,
        const float* panels, Py_ssize_t n_out, float* out,
    )
