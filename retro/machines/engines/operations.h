/* The operations of every compiled machine: the generated rules, and the few that cannot be generated. */

#include "kit.h"

static Operation best_exp, best_ln, best_sin, best_cos, best_atan, best_power;

#include "rules.h" /* written by c_source.py when the package is built */

/* Processor.rounded_once rounds a function's exact value. The C library's estimate gives the same
 * result whenever both ends of its margin of error do. The margin is at least 8 units in its last place. */
static double settled(Run *run, Int m, Int e, Int margin) {
    int first = run->used;
    double low = run->rules->round(run, m - margin, e);
    run->used = first;
    return low == run->rules->round(run, m + margin, e) ? low : NAN;
}

#define BEST(name, estimate, long_estimate)                                        \
    static double best_##name(Run *run, double x, double y) {                      \
        (void)y;                                                                   \
        if (x == 0) return NAN;                                                    \
        if (run->precision <= 42 || LDBL_MANT_DIG < 64) {                          \
            double value = estimate;                                               \
            if (!isnormal(value)) return NAN;                                      \
            Scaled near = unpack(value, 53, false, 0);                             \
            return settled(run, near.m * 128, near.e - 7, 8 * 128);                \
        }                                                                          \
        int e;                                                                     \
        long double value = long_estimate;                                         \
        if (!isnormal((double)value)) return NAN;                                  \
        Int m = (Int)llroundl(frexpl(value, &e) * 0x1p60L);                        \
        return settled(run, m, e - 60, 1);                                         \
    }

BEST(exp, exp(x), expl(x))
BEST(ln, log(x), logl(x))
BEST(sin, sin(x), sinl(x))
BEST(cos, cos(x), cosl(x))
BEST(atan, atan(x), atanl(x))
BEST(power, pow(x, y), powl(x, y))

/* Library.integer_power. It has a loop, which tracing cannot follow. */
static double integer_power(Run *run, double x, int32_t n) {
    Operation *multiply = run->rules->operations[MULTIPLY];
    double result = 1;
    bool begun = false;
    if (x == 0 && n == 0) return NAN;
    for (Int bits = llabs(n); bits; bits >>= 1) {
        if (bits & 1) result = begun ? multiply(run, result, x) : x, begun = true;
        if (isnan(result) || (bits > 1 && isnan(x = multiply(run, x, x)))) return NAN;
    }
    return n < 0 ? run->rules->operations[DIVIDE](run, 1, result) : result;
}

#define MOST_DRAWS 256 /* that power takes at most 61 operations, of 4 each */

static double load(Run *run, double x, double unused) {
    (void)unused;
    if (!isfinite(x)) return NAN;
    if (x == 0) return 0;
    Scaled exact = unpack(x, 53, false, 0);
    return run->rules->load(run, exact.m, exact.e);
}
