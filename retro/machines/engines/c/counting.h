/* A listing's steps, loops and integers: the twins of PlainCounter and plain_ranged in listings/counting.py. */

#pragma once

#include <Python.h>
#include <stdbool.h>
#include <structmember.h>

/* Steps */

typedef struct {
    PyObject_HEAD
    long long left;
} Counter;

/* Call the subclass's method that raises the failure for a run with no steps left. */
static PyObject *run_out(Counter *self) {
    self->left = 0;
    PyObject *result = PyObject_CallMethod((PyObject *)self, "run_out", NULL);
    if (result) {
        Py_DECREF(result);
        PyErr_SetString(PyExc_TypeError, "run_out must raise an exception");
    }
    return NULL;
}

static PyObject *counter_reset(Counter *self, PyObject *limit) {
    long long left = PyLong_AsLongLong(limit);
    if (left == -1 && PyErr_Occurred()) {
        return NULL;
    }
    self->left = left < 0 ? 0 : left;
    Py_RETURN_NONE;
}

static PyObject *counter_tick(Counter *self, PyObject *const *Py_UNUSED(arguments), Py_ssize_t Py_UNUSED(count)) {
    if (self->left == 0) {
        return run_out(self);
    }
    self->left--;
    Py_RETURN_TRUE;
}

static PyObject *counter_charge(Counter *self, PyObject *object) {
    long long extra = PyLong_AsLongLong(object);
    if (extra < 0) {
        return PyErr_Occurred() ? NULL : PyErr_Format(PyExc_ValueError, "a charge cannot be negative");
    }
    if (extra >= self->left) {
        return run_out(self);
    }
    self->left -= extra + 1;
    Py_RETURN_NONE;
}

/* Loops */

typedef struct {
    PyObject_HEAD
    Counter *counter;
    long long next, step, stop;
} Rounds;

static PyObject *rounds_next(Rounds *self) {
    if (self->next == self->stop) {
        return NULL;
    }
    if (self->counter->left == 0) {
        return run_out(self->counter);
    }
    self->counter->left--;
    self->next += self->step;
    return PyLong_FromLongLong(self->next - self->step);
}

static void rounds_dealloc(Rounds *self) {
    Py_DECREF(self->counter);
    PyObject_Free(self);
}

static PyMemberDef rounds_members[] = {
    {.name = "stop", .type = T_LONGLONG, .offset = offsetof(Rounds, stop), .flags = READONLY},
    {0},
};

static PyTypeObject RoundsType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "_retro_core.Rounds",
    .tp_basicsize = sizeof(Rounds),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_DISALLOW_INSTANTIATION,
    .tp_dealloc = (destructor)rounds_dealloc,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = (iternextfunc)rounds_next,
    .tp_members = rounds_members,
};

#define MOST_LOOP_PARAMETER (1LL << 60) /* so that the stop cannot overflow */

/* A loop of `fewest` rounds or more, from the arguments (start, limit, step=1). */
static PyObject *new_rounds(Counter *counter, PyObject *const *arguments, Py_ssize_t count, long long fewest) {
    if (count < 2 || count > 3) {
        return PyErr_Format(PyExc_TypeError, "a loop needs a start and a limit, and may have a step");
    }
    long long parameters[] = {0, 0, 1};
    for (Py_ssize_t k = 0; k < count; k++) {
        parameters[k] = PyLong_AsLongLong(arguments[k]);
        if (parameters[k] == -1 && PyErr_Occurred()) {
            return NULL;
        }
        if (parameters[k] > MOST_LOOP_PARAMETER || parameters[k] < -MOST_LOOP_PARAMETER) {
            return PyErr_Format(PyExc_OverflowError, "a parameter of a loop is too large");
        }
    }
    long long start = parameters[0], limit = parameters[1], step = parameters[2];
    if (step == 0) {
        return PyErr_Format(PyExc_ValueError, "the step of a loop cannot be zero");
    }
    long long ahead = step > 0 ? limit - start : start - limit;
    long long rounds = ahead < 0 ? fewest : ahead / llabs(step) + 1;

    Rounds *self = PyObject_New(Rounds, &RoundsType);
    if (self) {
        self->counter = (Counter *)Py_NewRef(counter);
        self->next = start;
        self->step = step;
        self->stop = start + rounds * step;
    }
    return (PyObject *)self;
}

static PyObject *counter_rounds(Counter *self, PyObject *const *arguments, Py_ssize_t count) {
    return new_rounds(self, arguments, count, 0);
}

static PyObject *counter_one_round_or_more(Counter *self, PyObject *const *arguments, Py_ssize_t count) {
    return new_rounds(self, arguments, count, 1);
}

static PyMethodDef counter_methods[] = {
    {.ml_name = "reset", .ml_meth = AS_METHOD(counter_reset), .ml_flags = METH_O},
    {.ml_name = "tick", .ml_meth = AS_METHOD(counter_tick), .ml_flags = METH_FASTCALL},
    {.ml_name = "charge", .ml_meth = AS_METHOD(counter_charge), .ml_flags = METH_O},
    {.ml_name = "rounds", .ml_meth = AS_METHOD(counter_rounds), .ml_flags = METH_FASTCALL},
    {.ml_name = "one_round_or_more", .ml_meth = AS_METHOD(counter_one_round_or_more), .ml_flags = METH_FASTCALL},
    {0},
};

static PyMemberDef counter_members[] = {
    {.name = "left", .type = T_LONGLONG, .offset = offsetof(Counter, left), .flags = READONLY},
    {0},
};

static PyTypeObject CounterType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "_retro_core.Counter",
    .tp_basicsize = sizeof(Counter),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .tp_new = PyType_GenericNew,
    .tp_methods = counter_methods,
    .tp_members = counter_members,
};

/* Integers */

/* The function that `ranged` makes. Its `self` is the tuple (most, otherwise, then). */
static PyObject *check_range(PyObject *self, PyObject *integer) {
    int overflow = 1;
    long long value = PyLong_Check(integer) ? PyLong_AsLongLongAndOverflow(integer, &overflow) : 0;
    long long most = PyLong_AsLongLong(PyTuple_GET_ITEM(self, 0));
    if (overflow || value > most || value < -most) {
        return PyObject_CallOneArg(PyTuple_GET_ITEM(self, 1), integer);
    }
    PyObject *then = PyTuple_GET_ITEM(self, 2);
    return then == Py_None ? Py_NewRef(integer) : PyObject_CallOneArg(then, integer);
}

static PyMethodDef check_range_definition = {.ml_name = "check_range", .ml_meth = check_range, .ml_flags = METH_O};

/* ranged(most, otherwise, then=None) */
static PyObject *ranged(PyObject *Py_UNUSED(module), PyObject *arguments) {
    long long most;
    PyObject *otherwise, *then = Py_None;
    if (!PyArg_ParseTuple(arguments, "LO|O", &most, &otherwise, &then)) {
        return NULL;
    }
    PyObject *state = Py_BuildValue("LOO", most < -1 ? -1 : most, otherwise, then);
    PyObject *function = state ? PyCFunction_New(&check_range_definition, state) : NULL;
    Py_XDECREF(state);
    return function;
}

static PyMethodDef counting_functions[] = {
    {.ml_name = "ranged", .ml_meth = ranged, .ml_flags = METH_VARARGS},
    {0},
};

static bool add_counting(PyObject *module) {
    return PyType_Ready(&RoundsType) == 0 && PyModule_AddType(module, &CounterType) == 0
           && PyModule_AddFunctions(module, counting_functions) == 0;
}
