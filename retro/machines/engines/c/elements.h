/* A listing's array or variable: the twin of PlainElements in listings/elements.py, which explains it.
 *
 * It does only what is quick and sure. For all else it calls a method that the language's subclass has in Python. */

#pragma once

#include <Python.h>
#include <stdbool.h>
#include <stdint.h>
#include <structmember.h>

#define MOST_DIMENSIONS 8
/* Within these limits no index can overflow. An array that passes one is left wholly to Python. */
#define MOST_SUBSCRIPT (1LL << 31)
#define MOST_STRIDE (1LL << 27)

typedef struct {
    PyObject_HEAD
    PyObject *kind;   /* the type of an item that needs no second look, or None if no item does */
    PyObject *block;  /* a list, unless a program has passed something else */
    PyObject *offset;
    PyObject *bounds; /* a tuple */
    Py_ssize_t units;
    int stores_directly, checks_each_subscript;
    bool is_quick; /* whether the block is a list, and what follows is set */
    Py_ssize_t rank;
    int64_t origin, lowers[MOST_DIMENSIONS], uppers[MOST_DIMENSIONS], strides[MOST_DIMENSIONS];
} Elements;

static PyTypeObject ElementsType;

/* Read an int of moderate size. This gives false for anything else, and sets no exception. */
static inline bool read_moderate(PyObject *object, int64_t *value) {
    if (!PyLong_Check(object)) {
        return false;
    }
    /* An int of one digit needs no call. */
#if PY_VERSION_HEX >= 0x030C0000
    if (PyUnstable_Long_IsCompact((PyLongObject *)object)) {
        *value = PyUnstable_Long_CompactValue((PyLongObject *)object);
        return -MOST_SUBSCRIPT <= *value && *value <= MOST_SUBSCRIPT;
    }
#else
    if (Py_SIZE(object) == 1) {
        *value = ((PyLongObject *)object)->ob_digit[0];
        return true;
    }
#endif
    int overflow;
    *value = PyLong_AsLongLongAndOverflow(object, &overflow);
    return !overflow && -MOST_SUBSCRIPT <= *value && *value <= MOST_SUBSCRIPT;
}

/* Finding an element. These set no exception either. */

/* The index in the block at which these subscripts point. It may be outside the block. */
static inline bool find_index(const Elements *self, PyObject *const *subscripts, Py_ssize_t count, int64_t *index) {
    if (!self->is_quick || count != self->rank) {
        return false;
    }
    *index = self->origin;
    for (Py_ssize_t k = 0; k < count; k++) {
        int64_t subscript;
        if (!read_moderate(subscripts[k], &subscript)) {
            return false;
        }
        if (self->checks_each_subscript && (subscript < self->lowers[k] || subscript > self->uppers[k])) {
            return false;
        }
        *index += subscript * self->strides[k];
    }
    return true;
}

/* Where the block holds an element, or NULL if it does not. */
static inline PyObject **find_element(const Elements *self, PyObject *const *subscripts, Py_ssize_t count) {
    int64_t index;
    if (!find_index(self, subscripts, count, &index) || index < 0
        || index + self->units > PyList_GET_SIZE(self->block)) {
        return NULL;
    }
    return &PyList_GET_ITEM(self->block, index);
}

/* The same for a key, which is one subscript or a tuple of them. */
static inline PyObject **find_item(const Elements *self, PyObject *key) {
    return PyTuple_CheckExact(key) ? find_element(self, &PyTuple_GET_ITEM(key, 0), PyTuple_GET_SIZE(key))
                                   : find_element(self, &key, 1);
}

/* Reading and writing */

static PyObject *no_subscripts; /* the empty tuple */

/* Call one of the subclass's methods with a tuple of subscripts, and with a value unless that is NULL. */
static PyObject *call_with_subscripts(Elements *self, const char *method, PyObject *key, PyObject *value) {
    PyObject *subscripts = PyTuple_CheckExact(key) ? Py_NewRef(key) : PyTuple_Pack(1, key);
    if (!subscripts) {
        return NULL;
    }
    PyObject *result = value ? PyObject_CallMethod((PyObject *)self, method, "(OO)", subscripts, value)
                             : PyObject_CallMethod((PyObject *)self, method, "(O)", subscripts);
    Py_DECREF(subscripts);
    return result;
}

static PyObject *elements_get(Elements *self, PyObject *key) {
    PyObject **item = find_item(self, key);
    if (item && (self->kind == Py_None || (PyObject *)Py_TYPE(*item) == self->kind)) {
        return Py_NewRef(*item);
    }
    return call_with_subscripts(self, "fetch", key, NULL);
}

static int elements_set(Elements *self, PyObject *key, PyObject *value) {
    if (!value) {
        PyErr_SetString(PyExc_TypeError, "an element cannot be deleted");
        return -1;
    }
    PyObject **item = self->stores_directly ? find_item(self, key) : NULL;
    if (item) {
        Py_SETREF(*item, Py_NewRef(value));
        return 0;
    }
    PyObject *none = call_with_subscripts(self, "store", key, value);
    Py_XDECREF(none);
    return none ? 0 : -1;
}

static PyObject *elements_get_value(Elements *self, void *Py_UNUSED(closure)) {
    return elements_get(self, no_subscripts);
}

static int elements_set_value(Elements *self, PyObject *value, void *Py_UNUSED(closure)) {
    return elements_set(self, no_subscripts, value);
}

/* Addresses */

static PyObject *tuple_of(PyObject *const *items, Py_ssize_t count) {
    PyObject *tuple = PyTuple_New(count);
    for (Py_ssize_t k = 0; tuple && k < count; k++) {
        PyTuple_SET_ITEM(tuple, k, Py_NewRef(items[k]));
    }
    return tuple;
}

/* get(*subscripts) */
static PyObject *elements_get_at(Elements *self, PyObject *const *subscripts, Py_ssize_t count) {
    PyObject **item = find_element(self, subscripts, count);
    if (item && (self->kind == Py_None || (PyObject *)Py_TYPE(*item) == self->kind)) {
        return Py_NewRef(*item);
    }
    PyObject *key = tuple_of(subscripts, count);
    PyObject *value = key ? elements_get(self, key) : NULL;
    Py_XDECREF(key);
    return value;
}

/* put(*subscripts, value) */
static PyObject *elements_put_at(Elements *self, PyObject *const *arguments, Py_ssize_t count) {
    if (count < 1) {
        return PyErr_Format(PyExc_TypeError, "a value is needed");
    }
    PyObject *value = arguments[count - 1];
    PyObject **item = self->stores_directly ? find_element(self, arguments, count - 1) : NULL;
    if (item) {
        Py_SETREF(*item, Py_NewRef(value));
        Py_RETURN_NONE;
    }
    PyObject *key = tuple_of(arguments, count - 1);
    bool is_stored = key && elements_set(self, key, value) == 0;
    Py_XDECREF(key);
    return is_stored ? Py_NewRef(Py_None) : NULL;
}

/* at(*subscripts) */
static PyObject *elements_at(Elements *self, PyObject *const *subscripts, Py_ssize_t count) {
    int64_t index;
    if (find_index(self, subscripts, count, &index)) {
        PyObject *offset = PyLong_FromLongLong(index);
        PyObject *address = offset ? PyTuple_Pack(2, self->block, offset) : NULL;
        Py_XDECREF(offset);
        return address;
    }
    PyObject *key = tuple_of(subscripts, count);
    PyObject *address = key ? call_with_subscripts(self, "address", key, NULL) : NULL;
    Py_XDECREF(key);
    return address;
}

/* Work out the origin and the strides, if all the numbers are moderate. */
static bool find_strides(Elements *self) {
    self->rank = PyTuple_GET_SIZE(self->bounds);
    if (!PyList_Check(self->block) || self->rank > MOST_DIMENSIONS || !read_moderate(self->offset, &self->origin)) {
        return false;
    }
    int64_t stride = self->units;
    for (Py_ssize_t k = 0; k < self->rank; k++) {
        PyObject *upper = PyTuple_GET_ITEM(self->bounds, k);
        self->lowers[k] = 1;
        if (PyTuple_CheckExact(upper) && PyTuple_GET_SIZE(upper) == 2) {
            if (!read_moderate(PyTuple_GET_ITEM(upper, 0), &self->lowers[k])) {
                return false;
            }
            upper = PyTuple_GET_ITEM(upper, 1);
        }
        self->uppers[k] = MOST_SUBSCRIPT;
        if ((upper != Py_None && !read_moderate(upper, &self->uppers[k])) || llabs(stride) > MOST_STRIDE) {
            return false;
        }
        self->strides[k] = stride;
        self->origin -= self->lowers[k] * stride;
        stride *= self->uppers[k] - self->lowers[k] + 1;
    }
    return true;
}

static PyObject *zero_offset;

/* bind(given, *bounds) */
static PyObject *elements_bind(Elements *self, PyObject *const *arguments, Py_ssize_t count) {
    if (count < 1) {
        return PyErr_Format(PyExc_TypeError, "an address is needed");
    }
    PyObject *block = arguments[0], *offset = zero_offset;
    if (PyTuple_CheckExact(block) && PyTuple_GET_SIZE(block) == 2) {
        offset = PyTuple_GET_ITEM(block, 1);
        block = PyTuple_GET_ITEM(block, 0);
    } else if (!PyList_CheckExact(block) && PyObject_TypeCheck(block, &ElementsType)) {
        offset = ((Elements *)block)->offset;
        block = ((Elements *)block)->block;
    }
    PyObject *bounds = tuple_of(arguments + 1, count - 1);
    if (!bounds) {
        return NULL;
    }
    /* The old three are released last, since that may run any code. */
    PyObject *old[] = {self->block, self->offset, self->bounds};
    self->block = Py_NewRef(block);
    self->offset = Py_NewRef(offset);
    self->bounds = bounds;
    self->is_quick = find_strides(self);
    for (size_t k = 0; k < Py_ARRAY_LENGTH(old); k++) {
        Py_DECREF(old[k]);
    }
    if (count == 1 && self->offset != zero_offset && !find_item(self, no_subscripts)) {
        PyObject *none = PyObject_CallMethod((PyObject *)self, "check_address", NULL);
        if (!none) {
            return NULL;
        }
        Py_DECREF(none);
    }
    return Py_NewRef(self);
}

/* The type */

static PyObject *elements_new(PyTypeObject *type, PyObject *Py_UNUSED(arguments), PyObject *Py_UNUSED(keywords)) {
    Elements *self = (Elements *)type->tp_alloc(type, 0);
    if (self) {
        self->kind = Py_NewRef(Py_None);
        self->block = Py_NewRef(no_subscripts);
        self->offset = Py_NewRef(zero_offset);
        self->bounds = Py_NewRef(no_subscripts);
        self->units = 1;
    }
    return (PyObject *)self;
}

static int elements_init(Elements *self, PyObject *arguments, PyObject *keywords) {
    static char *names[] = {"kind", "units", "stores_directly", "checks_each_subscript", NULL};
    PyObject *kind = Py_None;
    Py_ssize_t units = 1;
    int stores_directly = true, checks_each_subscript = false;
    if (!PyArg_ParseTupleAndKeywords(arguments, keywords, "|Onpp", names, &kind, &units, &stores_directly,
                                     &checks_each_subscript)) {
        return -1;
    }
    if (units < 1 || units > MOST_STRIDE) {
        PyErr_SetString(PyExc_ValueError, "an element cannot have so many units");
        return -1;
    }
    self->is_quick = false;
    self->units = units;
    self->stores_directly = stores_directly;
    self->checks_each_subscript = checks_each_subscript;
    Py_SETREF(self->kind, Py_NewRef(kind));
    return 0;
}

/* There is no tp_clear, since every cycle also runs through a list or a dictionary. */
static int elements_traverse(Elements *self, visitproc visit, void *arg) {
    Py_VISIT(self->kind);
    Py_VISIT(self->block);
    Py_VISIT(self->offset);
    Py_VISIT(self->bounds);
    return 0;
}

static void elements_dealloc(Elements *self) {
    PyObject_GC_UnTrack(self);
    Py_DECREF(self->kind);
    Py_DECREF(self->block);
    Py_DECREF(self->offset);
    Py_DECREF(self->bounds);
    Py_TYPE(self)->tp_free((PyObject *)self);
}

static PyMemberDef elements_members[] = {
    {.name = "kind", .type = T_OBJECT_EX, .offset = offsetof(Elements, kind), .flags = READONLY},
    {.name = "block", .type = T_OBJECT_EX, .offset = offsetof(Elements, block), .flags = READONLY},
    {.name = "offset", .type = T_OBJECT_EX, .offset = offsetof(Elements, offset), .flags = READONLY},
    {.name = "bounds", .type = T_OBJECT_EX, .offset = offsetof(Elements, bounds), .flags = READONLY},
    {.name = "units", .type = T_PYSSIZET, .offset = offsetof(Elements, units), .flags = READONLY},
    {0},
};

static PyGetSetDef elements_attributes[] = {
    {.name = "value", .get = (getter)elements_get_value, .set = (setter)elements_set_value},
    {0},
};

static PyMethodDef elements_methods[] = {
    {.ml_name = "at", .ml_meth = AS_METHOD(elements_at), .ml_flags = METH_FASTCALL},
    {.ml_name = "get", .ml_meth = AS_METHOD(elements_get_at), .ml_flags = METH_FASTCALL},
    {.ml_name = "put", .ml_meth = AS_METHOD(elements_put_at), .ml_flags = METH_FASTCALL},
    {.ml_name = "bind", .ml_meth = AS_METHOD(elements_bind), .ml_flags = METH_FASTCALL},
    {0},
};

static PyMappingMethods elements_mapping = {
    .mp_subscript = (binaryfunc)elements_get,
    .mp_ass_subscript = (objobjargproc)elements_set,
};

static PyTypeObject ElementsType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "_retro_core.Elements",
    .tp_basicsize = sizeof(Elements),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_BASETYPE,
    .tp_new = elements_new,
    .tp_init = (initproc)elements_init,
    .tp_dealloc = (destructor)elements_dealloc,
    .tp_traverse = (traverseproc)elements_traverse,
    .tp_as_mapping = &elements_mapping,
    .tp_members = elements_members,
    .tp_getset = elements_attributes,
    .tp_methods = elements_methods,
};

static bool add_elements(PyObject *module) {
    no_subscripts = PyTuple_New(0);
    zero_offset = PyLong_FromLong(0);
    return no_subscripts && zero_offset && PyModule_AddType(module, &ElementsType) == 0;
}
