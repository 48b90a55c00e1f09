/* Loops over arrays of cells. They run without the interpreter's lock, and leave DECLINED in any element that Python
 * must do again. */

#pragma once

#include "machine.h"
#include "values.h"

/* Some hundredths of a second's work. To look for signals is to wait for the interpreter's lock. */
#define TERMS_BETWEEN_SIGNALS (1 << 21)

/* View an array of doubles, as vectors.native gives it. The caller releases the view even if this fails. */
static bool view(PyObject *array, Py_buffer *buffer, int dimensions, int flags) {
    if (PyObject_GetBuffer(array, buffer, PyBUF_RECORDS_RO | flags) < 0) {
        return false;
    }
    if (buffer->ndim != dimensions || strcmp(buffer->format, "d") != 0) {
        PyErr_SetString(PyExc_ValueError, "an aligned array of float64 is needed");
        return false;
    }
    return true;
}

static bool refuse_shapes(void) {
    PyErr_SetString(PyExc_ValueError, "the shapes do not fit");
    return false;
}

/* Element by element */

/* Set out[i] to an operation on a[i] and b[i], which takes its random numbers from row i of draws. */
static bool apply_to_each(Run run, Opcode opcode, Py_buffer *out, Py_buffer *a, Py_buffer *b, Py_buffer *draws) {
    Py_ssize_t count = out->shape[0];
    int draws_each = run.rules->draws[opcode];
    if (a->shape[0] != count || b->shape[0] != count || draws->shape[0] != count || draws->shape[1] != draws_each) {
        return refuse_shapes();
    }
    Operation *operation = run.rules->operations[opcode];
    Loop *loop = run.rules->loops[opcode];
    double *results = out->buf;
    double *random_numbers = draws->buf;
    const double *lefts = a->buf;
    const double *rights = b->buf;
    run.drawn = MOST_DRAWS; /* so that `uniform` never asks for another */

    Py_BEGIN_ALLOW_THREADS
    if (loop) {
        loop(run, results, lefts, rights, count);
    } else {
        for (Py_ssize_t i = 0; i < count; i++) {
            run.draws = random_numbers + i * draws_each;
            run.used = 0;
            results[i] = operation(&run, lefts[i], rights[i]);
        }
    }
    Py_END_ALLOW_THREADS
    return true;
}

/* Machine.each(opcode, out, a, b, draws) */
static PyObject *machine_each(Machine *self, PyObject *arguments) {
    PyObject *number, *out_array, *a_array, *b_array, *draws_array;
    Opcode opcode;
    if (!PyArg_ParseTuple(arguments, "OOOOO", &number, &out_array, &a_array, &b_array, &draws_array)) {
        return NULL;
    }
    if (!read_opcode(number, &opcode)) {
        return NULL;
    }
    Py_buffer out = {0}, a = {0}, b = {0}, draws = {0};
    bool viewed = view(out_array, &out, 1, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
               && view(a_array, &a, 1, PyBUF_C_CONTIGUOUS)
               && view(b_array, &b, 1, PyBUF_C_CONTIGUOUS)
               && view(draws_array, &draws, 2, PyBUF_C_CONTIGUOUS);
    bool succeeded = viewed && apply_to_each(self->run, opcode, &out, &a, &b, &draws);
    PyBuffer_Release(&out);
    PyBuffer_Release(&a);
    PyBuffer_Release(&b);
    PyBuffer_Release(&draws);
    return succeeded ? Py_NewRef(Py_None) : NULL;
}

/* Machine.draws(opcode): how many random numbers `each` needs for an element. */
static PyObject *machine_draws(Machine *self, PyObject *number) {
    Opcode opcode;
    if (!read_opcode(number, &opcode)) {
        return NULL;
    }
    return PyLong_FromLong(self->run.rules->draws[opcode]);
}

/* Products and sums */

/* What the loops need of a view of two axes. A copy of it can stay in registers while they call the operations. */
typedef struct {
    char *start;
    Py_ssize_t row_stride, column_stride;
} Matrix;

INLINE Matrix matrix_of(const Py_buffer *view) {
    return (Matrix){.start = view->buf, .row_stride = view->strides[0], .column_stride = view->strides[1]};
}

INLINE double *element(Matrix matrix, Py_ssize_t row, Py_ssize_t column) {
    return (double *)(matrix.start + row * matrix.row_stride + column * matrix.column_stride);
}

/* Add a @ b to out, or the sums of a's rows if b is NULL. It fails if a signal's handler raises, as Ctrl-C's does. */
static bool accumulate(Machine *machine, const Py_buffer *out, const Py_buffer *a, const Py_buffer *b) {
    Py_ssize_t rows = out->shape[0];
    Py_ssize_t columns = out->shape[1];
    Py_ssize_t terms = a->shape[1];
    bool b_fits = !b || (b->shape[0] == terms && b->shape[1] == columns);
    if (a->shape[0] != rows || !b_fits) {
        return refuse_shapes();
    }
    if (columns == 0 || terms == 0) {
        return true;
    }
    Run *run = &machine->run;
    Operation *add = run->rules->operations[ADD];
    Operation *multiply = run->rules->operations[MULTIPLY];
    Matrix totals = matrix_of(out);
    Matrix left = matrix_of(a);
    Matrix right = b ? matrix_of(b) : (Matrix){0};
    int countdown = TERMS_BETWEEN_SIGNALS;

    Py_BEGIN_ALLOW_THREADS
    for (Py_ssize_t i = 0; i < rows; i++) {
        for (Py_ssize_t k = 0; k < terms; k++) {
            for (Py_ssize_t j = 0; j < columns; j++) {
                double term = *element(left, i, k);
                if (b) {
                    term = multiply(run, term, *element(right, k, j));
                }
                double *total = element(totals, i, j);
                if (is_declined(term) || is_declined(*total)) {
                    *total = DECLINED;
                } else {
                    *total = add(run, *total, term);
                }
                if (RARELY(--countdown == 0)) {
                    Py_BLOCK_THREADS
                    if (PyErr_CheckSignals() < 0) {
                        return false;
                    }
                    Py_UNBLOCK_THREADS
                    countdown = TERMS_BETWEEN_SIGNALS;
                }
            }
        }
    }
    Py_END_ALLOW_THREADS
    return true;
}

/* Machine.inner(out, a, b): add a @ b to out, from the first index to the last. With None for b, add the sums of a's
 * rows to out's one column. */
static PyObject *machine_inner(Machine *self, PyObject *arguments) {
    PyObject *out_array, *a_array, *b_array;
    if (!PyArg_ParseTuple(arguments, "OOO", &out_array, &a_array, &b_array)) {
        return NULL;
    }
    if (self->random) {
        return PyErr_Format(PyExc_ValueError, "a stochastic machine would draw in another order here");
    }
    bool has_b = b_array != Py_None;
    Py_buffer out = {0}, a = {0}, b = {0};
    bool viewed = view(out_array, &out, 2, PyBUF_WRITABLE)
               && view(a_array, &a, 2, 0)
               && (!has_b || view(b_array, &b, 2, 0));
    bool succeeded = viewed && accumulate(self, &out, &a, has_b ? &b : NULL);
    PyBuffer_Release(&out);
    PyBuffer_Release(&a);
    PyBuffer_Release(&b);
    return succeeded ? Py_NewRef(Py_None) : NULL;
}
