/* Exact steps on the hardware's doubles, of which the shortcuts are made. None branches, so loops of them vectorise.
 * They hold wherever nothing overflows or underflows, which `is_tame` in shortcuts.h sees to. */

#pragma once

#include "kit.h"

/* A double's bits. Those of a magnitude grow with it, so a carry out of the fraction gives the next power of two. */
typedef uint64_t Bits;

#define EXPONENT_BITS (2047ULL << 52)

INLINE Bits bits_of(double x) {
    Bits bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

INLINE double double_of(Bits bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* x if the condition holds, and otherwise zero. */
INLINE double only_if(bool condition, double x) {
    return double_of(bits_of(x) & -(Bits)condition);
}

INLINE double larger(double a, double b) {
    return a > b ? a : b;
}

/* The worth of the leading bit of |x|, or zero for zero. */
INLINE double leading_bit(double x) {
    return double_of(bits_of(x) & EXPONENT_BITS);
}

/* The last place of a number of `precision` bits, in last places of a double. */
INLINE Bits last_place(Int precision) {
    return 1ULL << (DBL_MANT_DIG - precision);
}

/* x with its magnitude chopped to `precision` bits. */
INLINE double chopped(double x, Int precision) {
    return double_of(bits_of(x) & -last_place(precision));
}

/* The nearest multiple of a power of two, for |x| below 2**51 of them. The sum's last place is that unit. */
INLINE double nearest_multiple(double x, double unit) {
    double shifter = 0x1.8p52 * unit;
    return x + shifter - shifter;
}

INLINE double multiple_below(double x, double unit) {
    double nearest = nearest_multiple(x, unit);
    return nearest - only_if(nearest > x, unit);
}

INLINE double multiple_toward_zero(double x, double unit) {
    return copysign(multiple_below(fabs(x), unit), x);
}

/* The hardware's result, and the exact result less that. */
typedef struct {
    double value, error;
} Estimate;

/* Knuth's two-sum. */
INLINE Estimate sum_of(double a, double b) {
    double sum = a + b;
    double part_of_b = sum - a;
    return (Estimate){sum, (a - (sum - part_of_b)) + (b - part_of_b)};
}

/* x rounded to 26 bits. What is left also fits 26 bits, with its sign. */
INLINE double upper_half(double x) {
    return chopped(double_of(bits_of(x) + last_place(27)), 26);
}

/* Dekker's product: the four products of the halves are exact, and so is each step of their sum. */
INLINE Estimate product_of(double a, double b) {
    double product = a * b;
    double a1 = upper_half(a), a2 = a - a1;
    double b1 = upper_half(b), b2 = b - b1;
    return (Estimate){product, a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2};
}

/* Only the error's sign is given, as the remainder's over b's. The remainder of a rounded quotient fits a double. */
INLINE Estimate quotient_of(double a, double b) {
    double quotient = a / b;
    Estimate back = product_of(quotient, b);
    double remainder = a - back.value - back.error;
    return (Estimate){quotient, remainder * copysign(1, b)};
}
