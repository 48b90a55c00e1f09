/* The Python object that stands for one machine. core.c makes it, and scalars.h and arrays.h give it its methods.
 *
 * From here on errors follow Python's convention: a function that returns NULL or false has set an exception, unless
 * its comment says otherwise. DECLINED never means that an exception is set. */

#pragma once

#include <Python.h>

#include "run.h"

typedef struct {
    PyObject_HEAD
    Run run;                   /* as each operation starts */
    PyTypeObject *number_type;
    PyObject *reference;       /* a tuple of the same operations in Python, by opcode */
    PyObject *cell_of;         /* the methods of Cells, for the values that are not floats */
    PyObject *value_in;
    PyObject *random;          /* the kit's source of random numbers, or NULL on a deterministic machine */
    PyObject *unread;          /* a function that gives a random number back to the kit */
} Machine;

static PyTypeObject MachineType;
static PyObject *machine_attribute; /* the name of the attribute that leads from a number type to its Machine */

/* Read an opcode that Python has passed. An integer power is refused, as nothing would check its exponent. */
static bool read_opcode(PyObject *object, Opcode *opcode) {
    long number = PyLong_AsLong(object);
    if (number >= 0 && number < OPERATION_COUNT && number != INTEGER_POWER) {
        *opcode = (Opcode)number;
        return true;
    }
    if (!PyErr_Occurred()) {
        PyErr_SetString(PyExc_ValueError, "there is no such operation");
    }
    return false;
}
