/* A machine's number type. It does the common cases, and inherits all the rest from Number in numbers/number.py. */

#pragma once

#include "machine.h"
#include "operations.h"

typedef struct {
    PyObject_HEAD
    double cell;
    Machine *machine;
} Scalar;

/* Making and freeing */

/* Only a stochastic machine is ever discarded, and its own constants then form a cycle with it. So only its numbers are
 * known to the garbage collector. The others' are a third smaller, and quicker to make. */

static Scalar *spares[256]; /* freed scalars of the other machines, for reuse. The interpreter's lock guards them */
static size_t spare_count;

/* A new number with one of the machine's cells. */
INLINE PyObject *holding(Machine *machine, double cell) {
    Scalar *self;
    if (RARELY(machine->random != NULL)) {
        self = (Scalar *)PyType_GenericAlloc(machine->number_type, 0);
        if (!self) {
            return NULL;
        }
    } else {
        self = spare_count > 0 ? spares[--spare_count] : PyObject_Malloc(sizeof(Scalar));
        if (!self) {
            return PyErr_NoMemory();
        }
        PyObject_Init((PyObject *)self, machine->number_type);
    }
    self->cell = cell;
    self->machine = (Machine *)Py_NewRef(machine);
    return (PyObject *)self;
}

static void scalar_dealloc(Scalar *self) {
    PyTypeObject *type = Py_TYPE(self);
    Machine *machine = self->machine;
    if (RARELY(machine->random != NULL)) {
        PyObject_GC_UnTrack(self);
        PyObject_GC_Del(self);
    } else if (spare_count < Py_ARRAY_LENGTH(spares)) {
        spares[spare_count++] = self;
    } else {
        PyObject_Free(self);
    }
    Py_DECREF(machine);
    Py_DECREF(type);
}

static int scalar_traverse(Scalar *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(self->machine);
    return 0;
}

/* Whether it is a number of any compiled machine. Each machine has its own type, but all share their slots. */
INLINE bool is_scalar(PyObject *object) {
    return Py_TYPE(object)->tp_dealloc == (destructor)scalar_dealloc;
}

/* Between cells and Python's values */

/* The nearest double to a cell's value, or an infinity if it is beyond them all. */
INLINE double nearest_double(const Machine *machine, double cell) {
    if (!machine->run.rules->has_codes) {
        return cell;
    }
    Scaled scaled = decoded(&machine->run, cell);
    return ldexp((double)scaled.m, (int)scaled.e);
}

/* The twin of Cells.value_in, which it calls for a value that is not a float. */
static PyObject *value_in(Machine *machine, double cell) {
    const Run *run = &machine->run;
    if (run->rules->has_codes) {
        Int exponent = decoded(run, cell).e + run->precision;
        if (run->precision > DBL_MANT_DIG || exponent > DBL_MAX_EXP) {
            return PyObject_CallFunction(machine->value_in, "d", cell);
        }
    }
    return PyFloat_FromDouble(nearest_double(machine, cell));
}

/* A new number with a value that the machine is known to hold. */
static PyObject *holding_value(Machine *machine, PyObject *value) {
    double cell;
    if (!machine->run.rules->has_codes) {
        cell = PyFloat_AsDouble(value);
    } else if (PyFloat_Check(value)) {
        cell = load(&machine->run, PyFloat_AS_DOUBLE(value), 0);
    } else {
        PyObject *code = PyObject_CallOneArg(machine->cell_of, value);
        if (!code) {
            return NULL;
        }
        cell = PyFloat_AsDouble(code);
        Py_DECREF(code);
    }
    if (PyErr_Occurred()) {
        return NULL;
    }
    if (!isfinite(cell)) {
        return PyErr_Format(PyExc_ValueError, "no machine can hold that");
    }
    return holding(machine, cell);
}

/* Performing an operation */

/* Have Python do an operation that the core has declined, with the random numbers that the core drew for it. */
static PyObject *perform_in_python(Machine *machine, const Run *run, Opcode opcode, double a, double b) {
    for (int i = run->drawn - 1; i >= 0; i--) {
        PyObject *none = PyObject_CallFunction(machine->unread, "d", run->draws[i]);
        if (!none) {
            return NULL;
        }
        Py_DECREF(none);
    }
    PyObject *function = PyTuple_GET_ITEM(machine->reference, opcode);
    PyObject *first = value_in(machine, a);
    if (!first) {
        return NULL;
    }
    PyObject *result;
    if (takes_two(opcode)) {
        result = PyObject_CallFunction(function, "ON", first, value_in(machine, b));
    } else if (opcode == INTEGER_POWER) {
        result = PyObject_CallFunction(function, "Oi", first, (int)b);
    } else {
        result = PyObject_CallOneArg(function, first);
    }
    Py_DECREF(first);
    if (!result) {
        return NULL;
    }
    PyObject *number = holding_value(machine, result);
    Py_DECREF(result);
    return number;
}

/* Call Python for a random number. A rule cannot stop halfway, so after an error this gives 0 and leaves the exception
 * set, for perform_stochastically to find. */
static double draw_from_python(void *random) {
    if (PyErr_Occurred()) {
        return 0;
    }
    PyObject *number = PyObject_CallNoArgs(random);
    if (!number) {
        return 0;
    }
    double value = PyFloat_AsDouble(number);
    Py_DECREF(number);
    return PyErr_Occurred() ? 0 : value;
}

static PyObject *perform_stochastically(Machine *machine, Opcode opcode, double a, double b) {
    double draws[MOST_DRAWS];
    Run run = machine->run;
    run.draw = draw_from_python;
    run.source = machine->random;
    run.draws = draws;
    double result = run.rules->operations[opcode](&run, a, b);
    if (PyErr_Occurred()) {
        return NULL;
    }
    if (is_declined(result)) {
        return perform_in_python(machine, &run, opcode, a, b);
    }
    return holding(machine, result);
}

/* The number that an operation gives, by the core if it can and otherwise by Python. */
INLINE PyObject *perform(Machine *machine, Opcode opcode, double a, double b) {
    if (machine->random) {
        return perform_stochastically(machine, opcode, a, b);
    }
    Run *run = &machine->run; /* a deterministic operation never changes it */
    double result = run->rules->operations[opcode](run, a, b);
    if (is_declined(result)) {
        return perform_in_python(machine, run, opcode, a, b);
    }
    return holding(machine, result);
}

/* The cell of one of the machine's own numbers, of an int or of a float. Anything else is declined. */
INLINE double operand(Machine *machine, PyObject *object) {
    Run *run = &machine->run;
    if (Py_IS_TYPE(object, machine->number_type)) {
        return ((Scalar *)object)->cell;
    }
    if (PyLong_CheckExact(object)) {
        int overflow;
        long long n = PyLong_AsLongLongAndOverflow(object, &overflow);
        long long limit = 1LL << 60; /* rounding needs room for its guard bits */
        if (overflow || n >= limit || n <= -limit) {
            return DECLINED;
        }
        return load_integer(run, n);
    }
    if (PyFloat_Check(object)) {
        return load(run, PyFloat_AS_DOUBLE(object), 0);
    }
    return DECLINED;
}

/* Operators */

/* Call the method of Number that this type overrides. */
static PyObject *inherited(Machine *machine, const char *method, PyObject *self, PyObject *other) {
    return PyObject_CallMethod((PyObject *)machine->number_type->tp_base, method, "OO", self, other);
}

/* An operator of two operands, of which one at least is a scalar. */
INLINE PyObject *binary(Opcode opcode, const char *forward, const char *reflected, PyObject *left, PyObject *right) {
    if (Py_IS_TYPE(left, Py_TYPE(right))) { /* the commonest case */
        return perform(((Scalar *)left)->machine, opcode, ((Scalar *)left)->cell, ((Scalar *)right)->cell);
    }
    Scalar *self = (Scalar *)(is_scalar(left) ? left : right);
    Machine *machine = self->machine;
    double a = operand(machine, left);
    double b = operand(machine, right);
    if (!is_declined(a) && !is_declined(b)) {
        return perform(machine, opcode, a, b);
    }
    if (is_scalar(left)) {
        return inherited(machine, forward, left, right);
    }
    return inherited(machine, reflected, right, left);
}

static PyObject *scalar_add(PyObject *left, PyObject *right) {
    return binary(ADD, "__add__", "__radd__", left, right);
}

static PyObject *scalar_subtract(PyObject *left, PyObject *right) {
    return binary(SUBTRACT, "__sub__", "__rsub__", left, right);
}

static PyObject *scalar_multiply(PyObject *left, PyObject *right) {
    return binary(MULTIPLY, "__mul__", "__rmul__", left, right);
}

static PyObject *scalar_divide(PyObject *left, PyObject *right) {
    return binary(DIVIDE, "__truediv__", "__rtruediv__", left, right);
}

static PyObject *scalar_power(PyObject *base, PyObject *exponent, PyObject *modulus) {
    if (modulus != Py_None) {
        Py_RETURN_NOTIMPLEMENTED;
    }
    if (!PyLong_CheckExact(exponent)) {
        return binary(POWER, "__pow__", "__rpow__", base, exponent);
    }
    Scalar *self = (Scalar *)base;
    int overflow;
    long long n = PyLong_AsLongLongAndOverflow(exponent, &overflow);
    if (overflow || n > INT32_MAX || n < -INT32_MAX) {
        return inherited(self->machine, "__pow__", base, exponent);
    }
    return perform(self->machine, INTEGER_POWER, self->cell, (double)n);
}

static PyObject *scalar_negate(Scalar *self) {
    return perform(self->machine, NEGATE, self->cell, 0);
}

static PyObject *scalar_abs(Scalar *self) {
    return self->cell < 0 ? scalar_negate(self) : Py_NewRef(self);
}

static PyObject *scalar_compare(Scalar *self, PyObject *other, int test) {
    static const char *const methods[] = {
        [Py_LT] = "__lt__", [Py_LE] = "__le__", [Py_EQ] = "__eq__",
        [Py_NE] = "__ne__", [Py_GT] = "__gt__", [Py_GE] = "__ge__",
    };
    double cell = operand(self->machine, other);
    if (is_declined(cell)) {
        if (!PyFloat_CheckExact(other) || self->machine->run.rules->has_codes) {
            return inherited(self->machine, methods[test], (PyObject *)self, other);
        }
        cell = PyFloat_AS_DOUBLE(other); /* it is outside the machine's range, and so needs no rounding */
    }
    Py_RETURN_RICHCOMPARE(self->cell, cell, test);
}

/* Machine.function(opcode, fallback, *operands): a function's value, or fallback(*operands) for any other kind. */
static PyObject *machine_function(Machine *self, PyObject *const *arguments, Py_ssize_t count, PyObject *keywords) {
    if (count < 2) {
        return PyErr_Format(PyExc_TypeError, "an operation and its fallback are needed");
    }
    Opcode opcode;
    if (!read_opcode(arguments[0], &opcode)) {
        return NULL;
    }
    Py_ssize_t operand_count = takes_two(opcode) ? 2 : 1;
    if (count == 2 + operand_count && !keywords) {
        double a = operand(self, arguments[2]);
        double b = takes_two(opcode) ? operand(self, arguments[3]) : 0;
        if (!is_declined(a) && !is_declined(b)) {
            return perform(self, opcode, a, b);
        }
    }
    PyObject *fallback = arguments[1];
    return PyObject_Vectorcall(fallback, arguments + 2, (size_t)count - 2, keywords);
}

/* Conversions */

static int scalar_bool(Scalar *self) {
    return self->cell != 0;
}

static PyObject *scalar_float(Scalar *self) {
    return PyFloat_FromDouble(nearest_double(self->machine, self->cell));
}

/* int(x), which drops the fraction. */
static PyObject *scalar_int(Scalar *self) {
    const Run *run = &self->machine->run;
    if (!run->rules->has_codes) {
        return PyLong_FromDouble(self->cell);
    }
    Scaled scaled = decoded(run, self->cell);
    if (scaled.e > 0) { /* it may not fit 64 bits */
        return PyObject_CallMethod((PyObject *)self, "__trunc__", NULL);
    }
    Int magnitude = right_Int(llabs(scaled.m), -scaled.e);
    return PyLong_FromLongLong(scaled.m < 0 ? -magnitude : magnitude);
}

static PyObject *scalar_value(Scalar *self, void *Py_UNUSED(closure)) {
    return value_in(self->machine, self->cell);
}

static Py_hash_t scalar_hash(Scalar *self) {
    PyObject *value = value_in(self->machine, self->cell);
    if (!value) {
        return -1;
    }
    Py_hash_t hash = PyObject_Hash(value);
    Py_DECREF(value);
    return hash;
}

/* mpf.holding(value) */
static PyObject *scalar_holding(PyObject *type, PyObject *value) {
    PyObject *machine = PyObject_GetAttr(type, machine_attribute);
    if (!machine) {
        return NULL;
    }
    PyObject *result = NULL;
    if (Py_IS_TYPE(machine, &MachineType)) {
        result = holding_value((Machine *)machine, value);
    } else {
        PyErr_SetString(PyExc_ValueError, "no machine can hold that");
    }
    Py_DECREF(machine);
    return result;
}

static PyObject *nearest_in_python(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    PyObject *nearest_to = PyObject_GetAttrString((PyObject *)type, "nearest_to");
    if (!nearest_to) {
        return NULL;
    }
    PyObject *result = PyObject_Call(nearest_to, arguments, keywords);
    Py_DECREF(nearest_to);
    return result;
}

/* mpf(value) */
static PyObject *scalar_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    PyObject *machine = PyObject_GetAttr((PyObject *)type, machine_attribute);
    if (!machine) {
        return NULL;
    }
    double cell = DECLINED;
    if (Py_IS_TYPE(machine, &MachineType) && !keywords && PyTuple_GET_SIZE(arguments) == 1) {
        cell = operand((Machine *)machine, PyTuple_GET_ITEM(arguments, 0));
    }
    PyObject *result;
    if (is_declined(cell)) {
        result = nearest_in_python(type, arguments, keywords);
    } else {
        result = holding((Machine *)machine, cell);
    }
    Py_DECREF(machine);
    return result;
}

/* The type, which each machine makes afresh */

static PyGetSetDef scalar_attributes[] = {
    {.name = "value", .get = (getter)scalar_value},
    {0},
};

static PyMethodDef scalar_methods[] = {
    {.ml_name = "holding", .ml_meth = scalar_holding, .ml_flags = METH_O | METH_CLASS},
    {0},
};

static PyType_Slot scalar_slots[] = {
    {Py_tp_new, scalar_new},
    {Py_tp_dealloc, scalar_dealloc},
    {Py_tp_traverse, scalar_traverse},
    {Py_tp_hash, scalar_hash},
    {Py_tp_richcompare, scalar_compare},
    {Py_tp_getset, scalar_attributes},
    {Py_tp_methods, scalar_methods},
    {Py_nb_add, scalar_add},
    {Py_nb_subtract, scalar_subtract},
    {Py_nb_multiply, scalar_multiply},
    {Py_nb_true_divide, scalar_divide},
    {Py_nb_power, scalar_power},
    {Py_nb_negative, scalar_negate},
    {Py_nb_absolute, scalar_abs},
    {Py_nb_bool, scalar_bool},
    {Py_nb_float, scalar_float},
    {Py_nb_int, scalar_int},
    {0},
};

/* A machine's number type. Having a tp_traverse of its own, it does not inherit the collector's flag from `base`. */
static PyObject *new_number_type(PyObject *base, bool is_collected) {
    PyType_Spec spec = {
        .name = "retro.mpf",
        .basicsize = sizeof(Scalar),
        .flags = Py_TPFLAGS_DEFAULT | (is_collected ? Py_TPFLAGS_HAVE_GC : 0),
        .slots = scalar_slots,
    };
    return PyType_FromSpecWithBases(&spec, base);
}
