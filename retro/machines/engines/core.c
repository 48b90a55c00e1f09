/* The compiled core: a machine's number type, and loops over arrays. It offers nothing that the Python lacks,
 * and hands whatever it declines to the Python, which so raises every fault. */

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "operations.h"

enum { INTEGER_POWER = OPERATIONS, LOAD }; /* in the order of core.OPERATIONS */

typedef struct {
    PyObject_HEAD
    Run run;
    PyTypeObject *type;  /* of its numbers */
    PyObject *reference; /* the operations in Python */
    PyObject *random;    /* the kit's source of random numbers, or NULL */
    PyObject *unread;    /* gives random numbers back to the kit */
} Machine;

typedef struct {
    PyObject_HEAD
    double value;
    Machine *machine;
} Scalar;

static PyTypeObject MachineType;
static PyObject *core_name;
static Scalar *spare[256]; /* freed scalars, guarded by the interpreter's lock */
static size_t spares;

/* Takes the reference. On an error the result is NaN, with the exception set. */
static double as_double(PyObject *object) {
    double value = object ? PyFloat_AsDouble(object) : NAN;
    Py_XDECREF(object);
    return PyErr_Occurred() ? NAN : value;
}

static double draw(void *random) { return PyErr_Occurred() ? 0 : as_double(PyObject_CallNoArgs(random)); }

/* Operations on values */

static double in_python(Machine *machine, const Run *run, int which, double a, double b) {
    for (int i = run->drawn - 1; i >= 0; i--) {
        PyObject *none = PyObject_CallFunction(machine->unread, "d", run->draws[i]);
        if (!none) return NAN;
        Py_DECREF(none);
    }
    PyObject *function = PyTuple_GET_ITEM(machine->reference, which);
    if (which == INTEGER_POWER) return as_double(PyObject_CallFunction(function, "di", a, (int)b));
    return as_double(PyObject_CallFunction(function, which < NEGATE ? "dd" : "d", a, b));
}

INLINE double attempt(Run *run, int which, double a, double b) {
    if (which == INTEGER_POWER) return integer_power(run, a, (int32_t)b);
    return (which == LOAD ? load : run->rules->operations[which])(run, a, b);
}

static double stochastically(Machine *machine, int which, double a, double b) {
    double draws[MOST_DRAWS];
    Run run = machine->run;
    run.random = machine->random, run.draws = draws;
    double result = attempt(&run, which, a, b);
    return PyErr_Occurred() ? NAN : isnan(result) ? in_python(machine, &run, which, a, b) : result;
}

/* Here NaN means that an exception is set. */
INLINE double perform(Machine *machine, int which, double a, double b) {
    if (machine->random) return stochastically(machine, which, a, b);
    double result = attempt(&machine->run, which, a, b);
    return isnan(result) ? in_python(machine, &machine->run, which, a, b) : result;
}

/* Scalars */

INLINE PyObject *holding(Machine *machine, double value) {
    if (isnan(value)) return NULL;
    Scalar *self = spares ? (Scalar *)PyObject_Init((PyObject *)spare[--spares], machine->type)
                          : PyObject_GC_New(Scalar, machine->type);
    if (!self) return NULL;
    self->value = value;
    self->machine = (Machine *)Py_NewRef(machine);
    /* Only a stochastic machine is ever discarded, and its own constants then form a cycle with it. */
    if (machine->random) PyObject_GC_Track(self);
    return (PyObject *)self;
}

static void scalar_dealloc(Scalar *self) {
    PyTypeObject *type = Py_TYPE(self);
    Machine *machine = self->machine;
    PyObject_GC_UnTrack(self);
    if (spares < Py_ARRAY_LENGTH(spare) && !machine->random) spare[spares++] = self;
    else PyObject_GC_Del(self);
    Py_DECREF(machine);
    Py_DECREF(type);
}

static int scalar_traverse(Scalar *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(self->machine);
    return 0;
}

INLINE bool is_scalar(PyObject *object) { return Py_TYPE(object)->tp_dealloc == (destructor)scalar_dealloc; }

/* The value of one of the machine's own numbers, an int or a float. NaN for anything that needs more thought. */
INLINE double operand(Machine *machine, PyObject *object) {
    if (Py_IS_TYPE(object, machine->type)) return ((Scalar *)object)->value;
    if (PyLong_CheckExact(object)) {
        int overflow;
        long long n = PyLong_AsLongLongAndOverflow(object, &overflow);
        if (overflow || n >= 1LL << 60 || n <= -(1LL << 60)) return NAN;
        return llabs(n) >> machine->run.precision ? machine->run.rules->load(&machine->run, n, 0) : (double)n;
    }
    return PyFloat_Check(object) ? load(&machine->run, PyFloat_AS_DOUBLE(object), 0) : NAN;
}

/* Call the method that this type overrides. */
static PyObject *inherited(Machine *machine, const char *name, PyObject *self, PyObject *other) {
    return PyObject_CallMethod((PyObject *)machine->type->tp_base, name, "OO", self, other);
}

INLINE PyObject *binary(int which, const char *forward, const char *reflected, PyObject *a, PyObject *b) {
    Machine *machine = ((Scalar *)(is_scalar(a) ? a : b))->machine;
    double x = operand(machine, a), y = operand(machine, b);
    if (!isunordered(x, y)) return holding(machine, perform(machine, which, x, y));
    return is_scalar(a) ? inherited(machine, forward, a, b) : inherited(machine, reflected, b, a);
}

static PyObject *scalar_add(PyObject *a, PyObject *b) { return binary(ADD, "__add__", "__radd__", a, b); }
static PyObject *scalar_sub(PyObject *a, PyObject *b) { return binary(SUBTRACT, "__sub__", "__rsub__", a, b); }
static PyObject *scalar_mul(PyObject *a, PyObject *b) { return binary(MULTIPLY, "__mul__", "__rmul__", a, b); }
static PyObject *scalar_div(PyObject *a, PyObject *b) { return binary(DIVIDE, "__truediv__", "__rtruediv__", a, b); }

static PyObject *scalar_pow(PyObject *a, PyObject *b, PyObject *modulus) {
    if (modulus != Py_None) Py_RETURN_NOTIMPLEMENTED;
    if (!PyLong_CheckExact(b)) return binary(POWER, "__pow__", "__rpow__", a, b);
    Machine *machine = ((Scalar *)a)->machine;
    int overflow;
    long long n = PyLong_AsLongLongAndOverflow(b, &overflow);
    if (overflow || n > INT32_MAX || n < -INT32_MAX) return inherited(machine, "__pow__", a, b);
    return holding(machine, perform(machine, INTEGER_POWER, ((Scalar *)a)->value, (double)n));
}

static PyObject *scalar_neg(Scalar *x) { return holding(x->machine, perform(x->machine, NEGATE, x->value, 0)); }
static PyObject *scalar_abs(Scalar *x) { return x->value < 0 ? scalar_neg(x) : Py_NewRef(x); }
static int scalar_bool(Scalar *x) { return x->value != 0; }
static PyObject *scalar_float(Scalar *x) { return PyFloat_FromDouble(x->value); }
static PyObject *scalar_value(Scalar *x, void *Py_UNUSED(closure)) { return scalar_float(x); }

static Py_hash_t scalar_hash(Scalar *x) {
    PyObject *value = scalar_float(x);
    Py_hash_t hash = value ? PyObject_Hash(value) : -1;
    Py_XDECREF(value);
    return hash;
}

static PyObject *scalar_compare(Scalar *x, PyObject *other, int test) {
    static const char *const names[] = {"__lt__", "__le__", "__eq__", "__ne__", "__gt__", "__ge__"};
    double y = operand(x->machine, other);
    if (isnan(y) && PyFloat_CheckExact(other)) y = PyFloat_AS_DOUBLE(other); /* out of range: no need to round */
    if (isnan(y)) return inherited(x->machine, names[test], (PyObject *)x, other);
    Py_RETURN_RICHCOMPARE(x->value, y, test);
}

static PyObject *scalar_holding(PyObject *type, PyObject *value) {
    PyObject *machine = PyObject_GetAttr(type, core_name), *result = NULL;
    if (!machine) return NULL;
    double x = PyFloat_AsDouble(value);
    if (!PyErr_Occurred()) {
        if (Py_IS_TYPE(machine, &MachineType) && isfinite(x)) result = holding((Machine *)machine, x);
        else PyErr_SetString(PyExc_ValueError, "no machine can hold that");
    }
    Py_DECREF(machine);
    return result;
}

static PyObject *scalar_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    PyObject *machine = PyObject_GetAttr((PyObject *)type, core_name);
    if (!machine) return NULL;
    bool simple = Py_IS_TYPE(machine, &MachineType) && !keywords && PyTuple_GET_SIZE(arguments) == 1;
    double x = simple ? operand((Machine *)machine, PyTuple_GET_ITEM(arguments, 0)) : NAN;
    PyObject *result = holding((Machine *)machine, x);
    Py_DECREF(machine);
    if (!isnan(x)) return result;
    PyObject *convert = PyObject_GetAttrString((PyObject *)type, "nearest_to");
    result = convert ? PyObject_Call(convert, arguments, keywords) : NULL;
    Py_XDECREF(convert);
    return result;
}

static PyType_Slot scalar_slots[] = {
    {Py_tp_new, scalar_new}, {Py_tp_dealloc, scalar_dealloc}, {Py_tp_traverse, scalar_traverse},
    {Py_nb_add, scalar_add}, {Py_nb_subtract, scalar_sub}, {Py_nb_multiply, scalar_mul},
    {Py_nb_true_divide, scalar_div}, {Py_nb_power, scalar_pow}, {Py_nb_negative, scalar_neg},
    {Py_nb_absolute, scalar_abs}, {Py_nb_bool, scalar_bool}, {Py_nb_float, scalar_float},
    {Py_tp_hash, scalar_hash}, {Py_tp_richcompare, scalar_compare},
    {Py_tp_getset, (PyGetSetDef[]){{"value", (getter)scalar_value, NULL, NULL, NULL}, {0}}},
    {Py_tp_methods, (PyMethodDef[]){{"holding", scalar_holding, METH_O | METH_CLASS, NULL}, {0}}},
    {0},
};
static PyType_Spec scalar_spec = {"retro.mpf", sizeof(Scalar), 0, Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC, scalar_slots};

/* Machines */

static int operation_number(PyObject *object) {
    long which = PyLong_AsLong(object);
    if (which >= 0 && which <= LOAD && which != INTEGER_POWER) return (int)which;
    if (!PyErr_Occurred()) PyErr_SetString(PyExc_ValueError, "there is no such operation");
    return -1;
}

/* function(which, otherwise, x): a function of a scalar, or otherwise(x) for any other kind of x. */
static PyObject *machine_function(Machine *self, PyObject *const *arguments, Py_ssize_t count, PyObject *names) {
    if (count < 2) return PyErr_Format(PyExc_TypeError, "an operation and its fallback are needed");
    int which = operation_number(arguments[0]);
    if (which < 0) return NULL;
    double x = count == 3 && !names ? operand(self, arguments[2]) : NAN;
    if (isnan(x)) return PyObject_Vectorcall(arguments[1], arguments + 2, (size_t)count - 2, names);
    return holding(self, perform(self, which, x, 0));
}

/* An array of doubles, as vectors.native gives. Release it even if this fails. */
static bool view(PyObject *array, Py_buffer *buffer, int dimensions, int flags) {
    if (PyObject_GetBuffer(array, buffer, PyBUF_RECORDS_RO | flags) < 0) return false;
    if (buffer->ndim == dimensions && !strcmp(buffer->format, "d")) return true;
    PyErr_SetString(PyExc_ValueError, "an aligned array of float64 is needed");
    return false;
}

static bool fitting(bool shapes_fit) {
    if (!shapes_fit) PyErr_SetString(PyExc_ValueError, "the shapes do not fit");
    return shapes_fit;
}

#define AT(v, i, j) (*(double *)((char *)(v).buf + (i) * (v).strides[0] + (j) * (v).strides[1]))

static PyObject *released(Py_buffer *buffers, int count) {
    while (count--) PyBuffer_Release(&buffers[count]);
    return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
}

/* each(which, out, a, b, draws): element by element, with NaN where declined. Row i of draws serves element i. */
static PyObject *machine_each(Machine *self, PyObject *arguments) {
    PyObject *number, *o[4];
    Py_buffer v[4] = {0};
    if (!PyArg_ParseTuple(arguments, "OOOOO", &number, &o[0], &o[1], &o[2], &o[3])) return NULL;
    int which = operation_number(number);
    for (int i = 0; i < 4; i++)
        if (which < 0 || !view(o[i], &v[i], i < 3 ? 1 : 2, PyBUF_C_CONTIGUOUS | (i ? 0 : PyBUF_WRITABLE)))
            return released(v, 4);
    Run run = self->run;
    Py_ssize_t n = v[0].shape[0];
    int needed = which == LOAD ? 0 : run.rules->draws[which];
    if (fitting(v[1].shape[0] == n && v[2].shape[0] == n && v[3].shape[0] == n && v[3].shape[1] == needed)) {
        Operation *operation = which == LOAD ? load : run.rules->operations[which];
        Loop *loop = which == LOAD ? NULL : run.rules->loops[which];
        double *out = v[0].buf, *a = v[1].buf, *b = v[2].buf, *draws = v[3].buf;
        run.drawn = MOST_DRAWS;
        Py_BEGIN_ALLOW_THREADS
        if (loop) loop(run, out, a, b, n);
        else for (Py_ssize_t i = 0; i < n; i++) {
            run.draws = draws + i * needed, run.used = 0;
            out[i] = operation(&run, a[i], b[i]);
        }
        Py_END_ALLOW_THREADS
    }
    return released(v, 4);
}

#define TERMS_BETWEEN_SIGNALS (1 << 21) /* some hundredths of a second; to look is to wait for the interpreter's lock */

/* Adds a @ b, or the sums of a's rows, to out. It gives up if a signal's handler raises, as Ctrl-C's does. */
static void accumulate(Run *run, Py_buffer out, Py_buffer a, Py_buffer b, bool sums) {
    Operation *add = run->rules->operations[ADD], *multiply = run->rules->operations[MULTIPLY];
    Py_ssize_t rows = out.shape[0], columns = out.shape[1], terms = a.shape[1];
    int countdown = TERMS_BETWEEN_SIGNALS;
    Py_BEGIN_ALLOW_THREADS
    for (Py_ssize_t i = 0; i < rows; i++)
        for (Py_ssize_t k = 0; k < terms; k++)
            for (Py_ssize_t j = 0; j < columns; j++) {
                double term = sums ? AT(a, i, k) : multiply(run, AT(a, i, k), AT(b, k, j));
                double *total = &AT(out, i, j);
                *total = isunordered(term, *total) ? NAN : add(run, *total, term);
                if (RARELY(--countdown == 0)) {
                    Py_BLOCK_THREADS
                    if (PyErr_CheckSignals() < 0) return;
                    Py_UNBLOCK_THREADS
                    countdown = TERMS_BETWEEN_SIGNALS;
                }
            }
    Py_END_ALLOW_THREADS
}

/* inner(out, a, b): out = a @ b, adding from the first index. With None for b, the one column of a's row sums.
 * It stops at a fault, leaving NaN. A stochastic machine is not served, since the order of its draws differs. */
static PyObject *machine_inner(Machine *self, PyObject *arguments) {
    PyObject *o[3];
    Py_buffer v[3] = {0};
    if (!PyArg_ParseTuple(arguments, "OOO", &o[0], &o[1], &o[2])) return NULL;
    bool sums = o[2] == Py_None;
    if (!view(o[0], &v[0], 2, PyBUF_WRITABLE) || !view(o[1], &v[1], 2, 0) || !(sums || view(o[2], &v[2], 2, 0)))
        return released(v, 3);
    Py_ssize_t rows = v[0].shape[0], columns = v[0].shape[1], terms = v[1].shape[1];
    if (fitting(!self->random && v[1].shape[0] == rows && (sums || (v[2].shape[0] == terms && v[2].shape[1] == columns)))) {
        if (columns && terms) accumulate(&self->run, v[0], v[1], v[2], sums);
    }
    return released(v, 3);
}

static PyObject *machine_draws(Machine *self, PyObject *number) {
    int which = operation_number(number);
    return which < 0 ? NULL : PyLong_FromLong(which == LOAD ? 0 : self->run.rules->draws[which]);
}

static int machine_traverse(Machine *self, visitproc visit, void *arg) {
    Py_VISIT(self->type);
    Py_VISIT(self->reference);
    Py_VISIT(self->random);
    Py_VISIT(self->unread);
    return 0;
}

/* There is no tp_clear, since every cycle also runs through the dictionary of the number type. */
static void machine_dealloc(Machine *self) {
    PyObject_GC_UnTrack(self);
    Py_XDECREF(self->type);
    Py_XDECREF(self->reference);
    Py_XDECREF(self->random);
    Py_XDECREF(self->unread);
    PyObject_GC_Del(self);
}

/* Machine(rules, precision, min_exponent, max_exponent, base, reference, random, unread) */
static PyObject *machine_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords)) {
    const char *name;
    int precision, least, most;
    PyObject *base, *reference, *random, *unread;
    if (!PyArg_ParseTuple(arguments, "siiiO!O!OO", &name, &precision, &least, &most, &PyType_Type, &base,
                          &PyTuple_Type, &reference, &random, &unread))
        return NULL;
    const struct Rules *rules = RULES;
    while (rules->name && strcmp(rules->name, name)) rules++;
    if (!rules->name || precision < 8 || precision > 53 || PyTuple_GET_SIZE(reference) != LOAD + 1 ||
        (rules->draws[ADD] > 0) != (random != Py_None))
        return PyErr_Format(PyExc_ValueError, "the core has no rules for %s", name);
    Machine *self = (Machine *)PyType_GenericAlloc(type, 0);
    if (!self) return NULL;
    self->run = (Run){.rules = rules, .precision = precision, .min_exponent = least, .max_exponent = most};
    self->reference = Py_NewRef(reference), self->unread = Py_NewRef(unread);
    self->random = random == Py_None ? NULL : Py_NewRef(random);
    self->type = (PyTypeObject *)PyType_FromSpecWithBases(&scalar_spec, base);
    if (!self->type || PyObject_SetAttr((PyObject *)self->type, core_name, (PyObject *)self) < 0) Py_CLEAR(self);
    return (PyObject *)self;
}

static PyObject *machine_number(Machine *self, void *Py_UNUSED(closure)) { return Py_NewRef(self->type); }

#define METHOD(name, flags) {#name, (PyCFunction)(void (*)(void))machine_##name, flags, NULL}

static PyTypeObject MachineType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "_retro_core.Machine",
    .tp_basicsize = sizeof(Machine),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = machine_new,
    .tp_dealloc = (destructor)machine_dealloc,
    .tp_traverse = (traverseproc)machine_traverse,
    .tp_getset = (PyGetSetDef[]){{"number", (getter)machine_number, NULL, NULL, NULL}, {0}},
    .tp_methods = (PyMethodDef[]){METHOD(function, METH_FASTCALL | METH_KEYWORDS), METHOD(each, METH_VARARGS),
                                  METHOD(inner, METH_VARARGS), METHOD(draws, METH_O), {0}},
};

/* Whether this process has subnormals, and every bit of a long double. Some options link in code that takes them away. */
static bool has_whole_floats(void) {
    volatile double least_normal = DBL_MIN, subnormal = least_normal / 2;
    volatile long double one = 1, next = one + LDBL_EPSILON;
    return subnormal * 2 == least_normal && next != one;
}

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_retro_core", .m_size = -1};

PyMODINIT_FUNC PyInit__retro_core(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && (!(core_name = PyUnicode_InternFromString("core")) || PyModule_AddType(module, &MachineType) < 0 ||
                   PyModule_AddStringConstant(module, "FINGERPRINT", FINGERPRINT) < 0 ||
                   PyModule_AddIntConstant(module, "WHOLE_FLOATS", has_whole_floats()) < 0))
        Py_CLEAR(module);
    return module;
}
