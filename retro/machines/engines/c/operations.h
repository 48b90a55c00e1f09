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
 * result whenever both ends of its margin of error do. The margin is at least 8 units in its last place. */

/* Round m * 2**e, or decline if m - margin and m + margin round differently. */
static double round_if_certain(Run *run, Int m, Int e, Int margin) {
    int used_before = run->used;
    double low = run->rules->round(run, m - margin, e);
    run->used = used_before; /* both ends get the same random numbers */
    double high = run->rules->round(run, m + margin, e);
    return low == high ? low : DECLINED;
}

INLINE double round_estimate(Run *run, double estimate) {
    if (!isnormal(estimate)) {
        return DECLINED;
    }
    Scaled scaled = unpack_double(estimate);
    Int last_place = 128; /* seven more bits make 60, as in a long estimate */
    return round_if_certain(run, scaled.m * last_place, scaled.e - 7, 8 * last_place);
}

INLINE double round_long_estimate(Run *run, long double estimate) {
    if (!isnormal((double)estimate)) {
        return DECLINED;
    }
    int e;
    Int m = (Int)llroundl(frexpl(estimate, &e) * 0x1p60L);
    Int margin = LDBL_MANT_DIG >= 64 ? 1 : 8 * 128; /* 1 in 60 bits is 16 units in the last of 64 */
    return round_if_certain(run, m, e - 60, margin);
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

INLINE double rounded_once(Run *run, double x, double function(double), long double long_function(long double)) {
    if (x == 0) {
        return DECLINED;
    }
    if (run->rules->has_codes) {
        return round_long_estimate(run, long_function(value_of_code(run, x)));
    }
    if (needs_long_double(run)) {
        return round_long_estimate(run, long_function(x));
    }
    return round_estimate(run, function(x));
}

static double best_exp(Run *run, double x, UNUSED double ignored) {
    return rounded_once(run, x, exp, expl);
}

static double best_ln(Run *run, double x, UNUSED double ignored) {
    return rounded_once(run, x, log, logl);
}

static double best_sin(Run *run, double x, UNUSED double ignored) {
    return rounded_once(run, x, sin, sinl);
}

static double best_cos(Run *run, double x, UNUSED double ignored) {
    return rounded_once(run, x, cos, cosl);
}

static double best_atan(Run *run, double x, UNUSED double ignored) {
    return rounded_once(run, x, atan, atanl);
}

static double best_power(Run *run, double x, double y) {
    if (x == 0) {
        return DECLINED;
    }
    if (run->rules->has_codes) {
        return round_long_estimate(run, powl(value_of_code(run, x), value_of_code(run, y)));
    }
    if (needs_long_double(run)) {
        return round_long_estimate(run, powl(x, y));
    }
    return round_estimate(run, pow(x, y));
}
