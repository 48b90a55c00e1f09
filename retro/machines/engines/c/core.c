/* The compiled core: the module, and its Machine type. It offers nothing that the Python lacks, and hands whatever it
 * declines to the Python, which so raises every fault.
 *
 * The other files are included here, and not compiled apart, so that the compiler can inline across them. */

#define PY_SSIZE_T_CLEAN
#include <Python.h>

/* Python's table holds every kind of method as a PyCFunction. The cast goes by way of void to say that it is meant. */
#define AS_METHOD(function) ((PyCFunction)(void (*)(void))(function))

#include "arrays.h"
#include "counting.h"
#include "elements.h"
#include "machine.h"
#include "scalars.h"

#include "rules.h" /* written by c_source.py when the package is built */

/* The rules of that name, or NULL, with no exception set. */
static const Rules *find_rules(const char *name) {
    for (size_t i = 0; i < Py_ARRAY_LENGTH(RULES); i++) {
        if (strcmp(RULES[i].name, name) == 0) {
            return &RULES[i];
        }
    }
    return NULL;
}

/* Machine(...), as core.join calls it. */
static PyObject *machine_new(PyTypeObject *type, PyObject *arguments, PyObject *keywords) {
    static char *names[] = {
        "rules", "precision", "min_exponent", "max_exponent", "base", "reference",
        "cell_of", "value_in", "random", "unread", NULL,
    };
    const char *name;
    int precision, min_exponent, max_exponent;
    PyObject *base, *reference, *cell_of, *value_in, *random, *unread;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "siiiO!O!OOOO", names, &name, &precision, &min_exponent,
                                     &max_exponent, &PyType_Type, &base, &PyTuple_Type, &reference, &cell_of, &value_in,
                                     &random, &unread)) {
        return NULL;
    }
    const Rules *rules = find_rules(name);
    if (!rules || precision < 8 || precision > (rules->has_codes ? MOST_CODED_BITS : DBL_MANT_DIG)) {
        return PyErr_Format(PyExc_ValueError, "the core has no rules for %s", name);
    }
    bool is_stochastic = rules->draws[ADD] > 0;
    bool has_random = random != Py_None;
    if (has_random != is_stochastic || PyTuple_GET_SIZE(reference) != OPERATION_COUNT) {
        return PyErr_Format(PyExc_ValueError, "the operations or the random numbers do not suit %s", name);
    }

    Machine *self = (Machine *)PyType_GenericAlloc(type, 0);
    if (!self) {
        return NULL;
    }
    self->run = (Run){
        .rules = rules,
        .precision = precision,
        .min_exponent = min_exponent,
        .max_exponent = max_exponent,
    };
    self->reference = Py_NewRef(reference);
    self->cell_of = Py_NewRef(cell_of);
    self->value_in = Py_NewRef(value_in);
    self->random = is_stochastic ? Py_NewRef(random) : NULL;
    self->unread = Py_NewRef(unread);
    PyObject *number_type = new_number_type(base, is_stochastic);
    self->number_type = (PyTypeObject *)number_type;
    if (!number_type || PyObject_SetAttr(number_type, machine_attribute, (PyObject *)self) < 0) {
        Py_DECREF(self);
        return NULL;
    }
    return (PyObject *)self;
}

/* There is no tp_clear, since every cycle also runs through the dictionary of the number type. */
static int machine_traverse(Machine *self, visitproc visit, void *arg) {
    Py_VISIT(self->number_type);
    Py_VISIT(self->reference);
    Py_VISIT(self->cell_of);
    Py_VISIT(self->value_in);
    Py_VISIT(self->random);
    Py_VISIT(self->unread);
    return 0;
}

static void machine_dealloc(Machine *self) {
    PyObject_GC_UnTrack(self);
    Py_XDECREF(self->number_type);
    Py_XDECREF(self->reference);
    Py_XDECREF(self->cell_of);
    Py_XDECREF(self->value_in);
    Py_XDECREF(self->random);
    Py_XDECREF(self->unread);
    PyObject_GC_Del(self);
}

static PyObject *machine_number(Machine *self, void *Py_UNUSED(closure)) {
    return Py_NewRef(self->number_type);
}

static PyGetSetDef machine_attributes[] = {
    {.name = "number", .get = (getter)machine_number},
    {0},
};

static PyMethodDef machine_methods[] = {
    {.ml_name = "function", .ml_meth = AS_METHOD(machine_function), .ml_flags = METH_FASTCALL | METH_KEYWORDS},
    {.ml_name = "each", .ml_meth = AS_METHOD(machine_each), .ml_flags = METH_VARARGS},
    {.ml_name = "draws", .ml_meth = AS_METHOD(machine_draws), .ml_flags = METH_O},
    {.ml_name = "inner", .ml_meth = AS_METHOD(machine_inner), .ml_flags = METH_VARARGS},
    {0},
};

static PyTypeObject MachineType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "_retro_core.Machine",
    .tp_basicsize = sizeof(Machine),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC,
    .tp_new = machine_new,
    .tp_dealloc = (destructor)machine_dealloc,
    .tp_traverse = (traverseproc)machine_traverse,
    .tp_getset = machine_attributes,
    .tp_methods = machine_methods,
};

/* The module */

/* Whether this process has subnormals, and every bit of a long double. Some options link in code that removes them. */
static bool has_whole_floats(void) {
    volatile double least_normal = DBL_MIN;
    volatile double subnormal = least_normal / 2;
    volatile long double one = 1;
    volatile long double next = one + LDBL_EPSILON;
    return subnormal * 2 == least_normal && next != one;
}

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_retro_core", .m_size = -1};

PyMODINIT_FUNC PyInit__retro_core(void) {
    machine_attribute = PyUnicode_InternFromString("core");
    if (!machine_attribute) {
        return NULL;
    }
    PyObject *module = PyModule_Create(&definition);
    if (!module) {
        return NULL;
    }
    if (PyModule_AddType(module, &MachineType) < 0 || !add_counting(module) || !add_elements(module)
        || PyModule_AddStringConstant(module, "FINGERPRINT", FINGERPRINT) < 0
        || PyModule_AddIntConstant(module, "WHOLE_FLOATS", has_whole_floats()) < 0) {
        Py_DECREF(module);
        return NULL;
    }
    return module;
}
