/* What a rule works with: the table of its machine's operations, and the state of the operation in progress. */

#pragma once

#include "kit.h"

/* In the order of OPERATIONS in core.py, which rules.h checks. */
typedef enum {
    ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, ATAN2, HYPOT,
    NEGATE, SQRT, EXP, LN, SIN, COS, ATAN,
    ASIN, ACOS, SINH, COSH, TANH, ASINH, ACOSH, ATANH,
    LIBRARY_SQRT, TAN, LOG10,
    INTEGER_POWER, LOAD,
    OPERATION_COUNT
} Opcode;

/* Whether an operation takes two of the machine's numbers. */
INLINE bool takes_two(Opcode opcode) {
    return opcode < NEGATE;
}

typedef struct Run Run;

/* These take and give cells. Each may give DECLINED for a result. An operation of one operand ignores b. */
typedef double Operation(Run *run, double a, double b);
typedef double Rounding(Run *run, Int m, Int e);
typedef void Loop(Run run, double *out, const double *a, const double *b, Int count);

/* One machine under one compiler. */
typedef struct {
    const char *name;
    bool has_codes; /* whether its cells are codes, and not the values themselves */
    Int digit_bits;
    Rounding *round;            /* as its functions do */
    Rounding *round_to_nearest; /* as loading does */
    Operation *operations[OPERATION_COUNT];
    Loop *loops[OPERATION_COUNT]; /* NULL for an operation that has no loop of its own */
    int draws[OPERATION_COUNT];   /* how many random numbers each takes. An integer power's number varies. */
} Rules;

/* One operation in progress. Its random numbers are kept, so that it can be repeated with the same ones. */
struct Run {
    const Rules *rules;
    Int precision, min_exponent, max_exponent;
    double (*draw)(void *source); /* gives a new random number */
    void *source;
    double *draws; /* the random numbers so far */
    int drawn;     /* how many there are */
    int used;      /* how many of them the rule has had */
};

#define MOST_DRAWS 256 /* an integer power takes at most 61 operations, of 4 draws each */

/* The kit's next random number. */
UNUSED static double uniform(Run *run) {
    if (run->used == run->drawn) {
        run->draws[run->drawn++] = run->draw(run->source);
    }
    return run->draws[run->used++];
}

/* Where the system can choose between versions of a function at load time, one uses the newer x86 instructions for
 * shifting and for counting bits. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define VERSIONS __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define VERSIONS
#endif

/* Define a Loop with a copy of an operation inside it, for the arrays of a deterministic machine. */
#define DEFINE_LOOP(name, operation)                                                      \
    VERSIONS __attribute__((flatten))                                                     \
    static void name(Run run, double *out, const double *a, const double *b, Int count) { \
        for (Int i = 0; i < count; i++) {                                                 \
            out[i] = operation(&run, a[i], b[i]);                                         \
        }                                                                                 \
    }
