/* How the core stores a machine's value: as a double. These are the twins of Arithmetic.unpack and Arithmetic.pack. */

#pragma once

#include "kit.h"

/* What an operation gives in place of a value when it would fault, or is too close to call. Python then does the
 * operation again. No machine holds a NaN, and in the core a NaN means nothing else. */
#define DECLINED NAN

INLINE bool is_declined(double value) {
    return RARELY(isnan(value));
}

/* m * 2**e */
typedef struct {
    Int m, e;
} Scaled;

/* Split a value into a normal-form integer of `precision` bits, and its exponent. */
INLINE Scaled unpack(double value, Int precision, bool twos_complement, Int zero_exponent) {
    Int lift = 0; /* the power of two that makes a subnormal double normal */
    if (RARELY(fabs(value) < DBL_MIN)) {
        if (value == 0) {
            return (Scaled){.m = 0, .e = zero_exponent};
        }
        value *= 0x1p64;
        lift = 64;
    }
    Int bits;
    memcpy(&bits, &value, sizeof bits);
    Int hidden_bit = 1LL << 52;
    Int fraction = bits & (hidden_bit - 1);
    Int exponent = ((bits >> 52) & 2047) - 1022 - lift;
    Int sign = bits >> 63; /* all ones if the value is negative */

    /* Signs come at random, so nothing below branches on them. */
    Int lopsided = twos_complement & sign & !fraction; /* 1 for the fraction -1/2, whose normal form is -1 */
    Int magnitude = ((hidden_bit | fraction) >> (DBL_MANT_DIG - precision)) << lopsided;
    return (Scaled){.m = (magnitude ^ sign) - sign, .e = exponent - precision - lopsided};
}

/* Split any double but zero, keeping all its bits. */
INLINE Scaled unpack_double(double value) {
    return unpack(value, DBL_MANT_DIG, /* twos_complement */ false, /* zero_exponent */ 0);
}

/* The value of a rounded result. It is declined if the format's range does not hold it. */
INLINE double pack(Int m, Int e, Int min_exponent, Int max_exponent, bool twos_complement, bool underflow_faults) {
    bool near_an_end = e < min_exponent || e < -1022 || e > max_exponent - 64;
    if (RARELY(near_an_end)) {
        if (m == 0) {
            return 0;
        }
        Int significant = (m < 0 && twos_complement) ? ~m : m;
        Int exponent = e + bit_length_Int(significant);
        if (exponent > max_exponent) {
            return DECLINED;
        }
        if (exponent < min_exponent) {
            return underflow_faults ? DECLINED : 0;
        }
        return ldexp((double)m, (int)e);
    }
    return (double)m * power_of_two(e);
}
