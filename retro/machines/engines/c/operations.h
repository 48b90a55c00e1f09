/* The few operations that cannot be generated from hardware/. Every machine shares them. */

#pragma once

#include "run.h"
#include "values.h"

/* Split a code of this machine. */
INLINE Scaled decoded(const Run *run, double cell) {
    return unpack_code(cell, run->precision, run->rules->digit_bits, run->min_exponent, /* zero_exponent */ 0);
}

/* The cell of the nearest number to an integer of at most 60 bits. */
INLINE double load_integer(Run *run, Int n) {
    bool is_its_own_cell = (llabs(n) >> run->precision) == 0 && !run->rules->has_codes;
    return is_its_own_cell ? (double)n : run->rules->round_to_nearest(run, n, 0);
}

/* The twin of Processor.load. Here x is an ordinary double, and not a cell. */
static double load(Run *run, double x, UNUSED double ignored) {
    if (!isfinite(x)) {
        return DECLINED;
    }
    if (x == 0) {
        return 0;
    }
    Scaled exact = unpack_double(x);
    return run->rules->round_to_nearest(run, exact.m, exact.e);
}

/* The twin of Library.integer_power, which has a loop that tracing cannot follow. The exponent fits 32 bits. */
static double integer_power(Run *run, double x, double exponent) {
    Operation *multiply = run->rules->operations[MULTIPLY];
    Operation *divide = run->rules->operations[DIVIDE];
    if (x == 0 && exponent == 0) { /* the libraries disagree on it */
        return DECLINED;
    }
    double one = load_integer(run, 1);
    double result = one;
    bool has_factor = false; /* the first factor is not multiplied by 1, which could round it */
    for (Int bits = llabs((Int)exponent); bits != 0; bits >>= 1) {
        if (bits & 1) {
            result = has_factor ? multiply(run, result, x) : x;
            has_factor = true;
            if (is_declined(result)) {
                return DECLINED;
            }
        }
        if (bits > 1) {
            x = multiply(run, x, x);
            if (is_declined(x)) {
                return DECLINED;
            }
        }
    }
    return exponent < 0 ? divide(run, one, result) : result;
}

/* The twins of Processor.rounded_once, which rounds a function's exact value. The C library's estimate gives the same
 * result whenever both ends of its margin of error do. */

#define MARGIN 8 /* units in the estimate's last place */

/* Round the two ends of a margin, in units of 2**e, and decline if they round differently. */
static double round_if_certain(Run *run, Int one_end, Int other_end, Int e) {
    int used_before = run->used;
    double one = run->rules->round(run, one_end, e);
    run->used = used_before; /* both ends get the same random numbers */
    double other = run->rules->round(run, other_end, e);
    return one == other ? one : DECLINED;
}

static double round_estimate(Run *run, double estimate) {
    if (!isnormal(estimate)) {
        return DECLINED;
    }
    Scaled scaled = unpack_double(estimate);
    Int last_place = 128; /* seven more bits make 60, as in a long estimate */
    return round_if_certain(run, (scaled.m - MARGIN) * last_place, (scaled.m + MARGIN) * last_place, scaled.e - 7);
}

/* Shorten an end of a margin from 64 bits to the 60 that a rule has room for. A sticky last bit changes no rounding but
 * the stochastic, which weighs every bit. There the end moves outwards. */
INLINE Int shortened(const Run *run, Wide end, bool is_upper) {
    Int kept = (Int)(end >> 4);
    bool is_inexact = (end & 15) != 0;
    bool is_stochastic = run->rules->draws[ADD] > 0;
    return is_stochastic ? kept + (is_upper && is_inexact) : kept | is_inexact;
}

static double round_long_estimate(Run *run, long double estimate) {
    if (!isnormal((double)estimate)) {
        return DECLINED;
    }
    int e;
    Wide magnitude = (uint64_t)(frexpl(fabsl(estimate), &e) * 0x1p64L);
    Wide m = estimate < 0 ? -magnitude : magnitude;
    Int margin = LDBL_MANT_DIG >= 64 ? MARGIN : MARGIN << (64 - DBL_MANT_DIG);
    return round_if_certain(run, shortened(run, m - margin, false), shortened(run, m + margin, true), e - 60);
}

/* Whether a double would too often leave the rounding in doubt, and a long double would do better. */
INLINE bool needs_long_double(const Run *run) {
    return run->precision > 42 && LDBL_MANT_DIG >= 64;
}

/* The exact value of a code, or NaN if a long double does not hold it. No function of a NaN is certain. */
static long double value_of_code(const Run *run, double cell) {
    Scaled scaled = decoded(run, cell);
    long double value = ldexpl((long double)scaled.m, (int)scaled.e);
    return isfinite(value) && run->precision <= LDBL_MANT_DIG ? value : NAN;
}

/* A function's argument, for a format whose estimates are long doubles. */
INLINE long double long_argument(const Run *run, double cell) {
    return run->rules->has_codes ? value_of_code(run, cell) : cell;
}

/* Whether an estimate has no error, as with sin 0, cos 0 and ln 1. A margin would leave these in doubt. */
INLINE bool is_exact(long double x, long double estimate) {
    return x == 0 ? estimate == 0 || estimate == 1 : x == 1 && estimate == 0;
}

static double best_of_one(Run *run, double x, double function(double), long double long_function(long double)) {
    if (run->rules->has_codes || needs_long_double(run)) {
        long double argument = long_argument(run, x);
        long double estimate = long_function(argument);
        return is_exact(argument, estimate) ? run->rules->round(run, (Int)estimate, 0)
                                            : round_long_estimate(run, estimate);
    }
    double estimate = function(x);
    return is_exact(x, estimate) ? run->rules->round(run, (Int)estimate, 0) : round_estimate(run, estimate);
}

static double best_of_two(Run *run, double a, double b, double function(double, double),
                          long double long_function(long double, long double)) {
    if (run->rules->has_codes || needs_long_double(run)) {
        return round_long_estimate(run, long_function(long_argument(run, a), long_argument(run, b)));
    }
    return round_estimate(run, function(a, b));
}

/* Define the Operation best_NAME from a function of the C library and its long twin. Outside its domain the function
 * gives NaN or an infinity, which is declined. */
#define DEFINE_BEST(name, function)                                        \
    static double best_##name(Run *run, double x, UNUSED double ignored) { \
        return best_of_one(run, x, function, function##l);                 \
    }

DEFINE_BEST(exp, exp)
DEFINE_BEST(ln, log)
DEFINE_BEST(log10, log10)
DEFINE_BEST(sin, sin)
DEFINE_BEST(cos, cos)
DEFINE_BEST(tan, tan)
DEFINE_BEST(asin, asin)
DEFINE_BEST(acos, acos)
DEFINE_BEST(atan, atan)
DEFINE_BEST(sinh, sinh)
DEFINE_BEST(cosh, cosh)
DEFINE_BEST(tanh, tanh)
DEFINE_BEST(asinh, asinh)
DEFINE_BEST(acosh, acosh)
DEFINE_BEST(atanh, atanh)

static double best_power(Run *run, double x, double y) {
    return x == 0 ? DECLINED : best_of_two(run, x, y, pow, powl);
}

static double best_atan2(Run *run, double y, double x) {
    if (y == 0) { /* the C library would heed the sign of a zero, and no machine's zero has one */
        return x < 0 ? best_of_two(run, 0, x, atan2, atan2l) : run->rules->round(run, 0, 0);
    }
    return best_of_two(run, y, x, atan2, atan2l);
}

static double best_hypot(Run *run, double x, double y) {
    return best_of_two(run, x, y, hypot, hypotl);
}
