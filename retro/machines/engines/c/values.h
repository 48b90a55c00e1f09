/* How the core stores a machine's value: in a double, which is the cell of cells.py. That is the value itself, or else
 * a code for it. For each kind, here are the twins of Arithmetic.unpack and Arithmetic.pack. */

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
INLINE double pack(Int m, Int e, Int min_exponent, Int max_exponent, bool underflow_faults, bool twos_complement) {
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

/* Codes, as Numbering in cells.py counts them. */

#define MOST_CODED_BITS 56
#define FIRST_CODE (1LL << 52)

/* The power of the radix that goes with a binary exponent. digit_bits is a power of two. */
INLINE Int in_digits(Int exponent, Int digit_bits) {
    return (exponent + digit_bits - 1) >> __builtin_ctzll((uint64_t)digit_bits);
}

INLINE Scaled unpack_code(double cell, Int precision, Int digit_bits, Int min_exponent, Int zero_exponent) {
    Int bits;
    memcpy(&bits, &cell, sizeof bits);
    Int code = bits & INT64_MAX;
    if (RARELY(code == 0)) {
        return (Scaled){.m = 0, .e = zero_exponent};
    }
    uint64_t least_significand = 1ULL << (precision - digit_bits);
    uint64_t per_exponent = (1ULL << precision) - least_significand;
    uint64_t index = (uint64_t)(code - FIRST_CODE);
    Int significand = (Int)(index % per_exponent + least_significand);
    Int e = (in_digits(min_exponent, digit_bits) + (Int)(index / per_exponent)) * digit_bits - precision;
    Int zeros = digit_bits == 1 ? 0 : precision - bit_length_Int(significand);
    Int sign = bits >> 63; /* all ones if the value is negative */
    return (Scaled){.m = ((significand << zeros) ^ sign) - sign, .e = e - zeros};
}

INLINE double pack_code(Int m, Int e, Int min_exponent, Int max_exponent, bool underflow_faults, Int precision,
                        Int digit_bits) {
    if (RARELY(m == 0)) {
        return 0;
    }
    Int length = bit_length_Int(m);
    Int exponent = e + length;
    if (RARELY(exponent > max_exponent)) {
        return DECLINED;
    }
    if (RARELY(exponent < min_exponent)) {
        return underflow_faults ? DECLINED : 0;
    }
    Int zeros = -exponent & (digit_bits - 1);
    Int significand = (llabs(m) << (63 - length)) >> (63 - precision + zeros);
    Int least_significand = 1LL << (precision - digit_bits);
    Int per_exponent = (1LL << precision) - least_significand;
    Int below = (in_digits(exponent, digit_bits) - in_digits(min_exponent, digit_bits)) * per_exponent;
    Int bits = (FIRST_CODE + below + (significand - least_significand)) | (m & INT64_MIN);
    double cell;
    memcpy(&cell, &bits, sizeof cell);
    return cell;
}
