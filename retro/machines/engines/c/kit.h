/* The kit of hardware/integers.py, for 64-bit integers. The rules that tracing.py writes call these. */

#pragma once

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#error "the core needs IEEE arithmetic, which -ffast-math and its parts give up"
#endif

#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(condition, 0)
#define UNUSED __attribute__((unused))
#define LET UNUSED const /* declares a step of a rule, which need not use all that it works out */

typedef int64_t Int;
typedef __int128 Wide;
typedef unsigned __int128 UnsignedWide;

/* A result that has been rounded down. */
typedef struct {
    Int whole;
    Int rest;    /* the remainder. Most rules ask only whether there is one. */
    double lost; /* the remainder as a fraction of a unit */
} Cut;

/* Shifts of any length, which C leaves undefined. */

INLINE Int left_Int(Int a, Int places) {
    return places < 64 ? (Int)((uint64_t)a << places) : 0;
}

INLINE Int right_Int(Int a, Int places) {
    return a >> (places < 63 ? places : 63);
}

INLINE Wide left_Wide(Wide a, Int places) {
    return places < 128 ? (Wide)((UnsignedWide)a << places) : 0;
}

INLINE Wide right_Wide(Wide a, Int places) {
    return a >> (places < 127 ? places : 127);
}

/* The number of bits in the magnitude. */
INLINE Int bit_length_Int(Int a) {
    uint64_t never_zero = (uint64_t)llabs(a) * 2 + 1; /* the leading zeros of 0 are undefined */
    return 63 ^ __builtin_clzll(never_zero);          /* the same as 63 minus them, in one instruction */
}

INLINE Int bit_length_Wide(Wide a) {
    Wide magnitude = a < 0 ? -a : a;
    Wide high = magnitude >> 63;
    if (high) {
        return 63 + bit_length_Int((Int)high);
    }
    return bit_length_Int((Int)magnitude);
}

/* 2**n, which must be a normal double. */
INLINE double power_of_two(Int n) {
    uint64_t bits = (uint64_t)(n + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* The last `count` bits of a, for a count below 64. */
INLINE Int low_bits(Int a, Int count) {
    return a & (INT64_MAX >> (63 - count));
}

/* a / 2**places */
INLINE Cut shift(Int a, Int places) {
    Int clamped = places < 63 ? places : 63;
    Int rest = low_bits(a, clamped);
    return (Cut){.whole = a >> clamped, .rest = rest, .lost = (double)rest * power_of_two(-places)};
}

/* a * b / 2**places. Here and in `quotient`, places is below 64, and the mask tells the compiler so. */
INLINE Cut product(Int a, Int b, Int places) {
    UnsignedWide exact = (UnsignedWide)(uint64_t)a * (uint64_t)b;
    Int whole = (Int)(exact >> (places & 63));
    Int rest = low_bits((Int)exact, places);
    return (Cut){.whole = whole, .rest = rest, .lost = (double)rest * power_of_two(-places)};
}

/* a * 2**places / b */
INLINE Cut quotient(Int a, Int b, Int places) {
    UnsignedWide dividend = (UnsignedWide)a << (places & 63);
    uint64_t whole = (uint64_t)(dividend / (uint64_t)b);
    Int rest = (Int)((uint64_t)dividend - whole * (uint64_t)b);
    return (Cut){.whole = (Int)whole, .rest = rest, .lost = (double)rest / (double)b};
}

/* The square root of a * 2**places, which has from 8 to 60 bits. */
INLINE Cut root(Int a, Int places) {
    Wide square = left_Wide(a, places);
    Int whole = (Int)sqrt((double)a * power_of_two(places));
    Int excess = (Int)((square - (Wide)whole * whole) >> 8); /* in full it could need 67 bits */
    whole += excess / (whole >> 7) + 1;                      /* Newton's step, rounded up */
    while ((Wide)whole * whole > square) {
        whole--;
    }
    Int rest = (Int)(square - (Wide)whole * whole);
    return (Cut){.whole = whole, .rest = rest, .lost = (double)rest / (double)(2 * whole + 1)};
}
