/* Let the hardware's double decide wherever it provably can. Nothing here defines an arithmetic: a shortcut gives what
 * the machine's rule would, or else NaN for "in doubt", and then the rule runs. SHORTCUTS in c_source.py says which
 * machine has which, and tests/machines/test_shortcuts.py holds each to its rule.
 *
 * A shortcut takes the range to be endless. `vouched` doubts whatever comes near its ends. */

#pragma once

#include "doubles.h"
#include "run.h"
#include "values.h"

/* The modes of hardware/arithmetic.py, but for the stochastic. */
typedef enum { NEAREST_EVEN, NEAREST_UP, NEAREST_AWAY, TOWARD_ZERO, FLOOR, CEILING } Mode;

typedef struct {
    Int precision;
    Mode mode;
    Int least_exponent, most_exponent; /* between these powers of two a result has all its bits, and cannot fault */
} Format;

/* The x87 keeps more bits than a double has, and so would round twice. There everything is in doubt. */
#define DOUBLES_ROUND_ONCE (FLT_EVAL_METHOD == 0 || FLT_EVAL_METHOD == 16)

/* All ones are a NaN. */
INLINE double doubted_if(bool doubt, double x) {
    return double_of(bits_of(x) | -(Bits)doubt);
}

/* With such operands no step in doubles.h overflows or underflows, and so a result of zero is a true zero. */
INLINE bool is_tame(double x) {
    return ((fabs(x) > 0x1p-450) & (fabs(x) < 0x1p450)) | (x == 0);
}

/* A shortcut's result, unless it is near an end of the range. Adding zero clears a zero's sign. */
INLINE double vouched(Format format, double a, double b, double result) {
    double least = power_of_two(format.least_exponent > -1000 ? format.least_exponent : -1000);
    double most = power_of_two(format.most_exponent < 1000 ? format.most_exponent : 1000);
    bool is_inside = ((fabs(result) > least) & (fabs(result) < most)) | (result == 0);
    bool is_narrow = format.least_exponent > -350 && format.most_exponent < 350; /* then every number is tame */
    bool are_tame = is_narrow | (is_tame(a) & is_tame(b));
    return doubted_if(!(DOUBLES_ROUND_ONCE & is_inside & are_tame), result + 0.0);
}

/* Machines that round the exact result once */

/* Round an exact result, by adding the mode's increment to its magnitude and chopping, in quarters of a double's last
 * place. The result lies within two quarters of the estimate, on the side that the error tells. Below 53 bits every
 * number and every tie is a double, so none lies between the two, and one quarter to that side rounds as the result
 * does. At 53 bits the same holds unless the result is itself a tie, which is two quarters away. */
INLINE double rounded(Format format, Estimate x, bool is_tie_of_doubles) {
    Bits bits = bits_of(x.value), place = last_place(format.precision);
    Bits negative = bits >> 63;
    Bits is_odd = (bits >> (DBL_MANT_DIG - format.precision)) & 1;
    Bits half = 2 * place, nearly_all = 4 * place - 1;
    Bits increment = format.mode == NEAREST_EVEN ? half - 1 + is_odd
                   : format.mode == NEAREST_UP   ? half - negative
                   : format.mode == NEAREST_AWAY ? half
                   : format.mode == FLOOR        ? nearly_all & -negative
                   : format.mode == CEILING      ? nearly_all & (negative - 1)
                                                 : 0;
    Bits distance = (Bits)(x.error != 0) + (Bits)is_tie_of_doubles;
    Bits inwards = -((bits ^ bits_of(x.error)) >> 63); /* all ones if the result is the smaller in magnitude */
    Bits quarters = (distance ^ inwards) - inwards + increment;
    Bits steps = ((quarters + 4) >> 2) - 1; /* the 4 keeps it from being negative while it is shifted */
    return double_of((bits + steps) & -place);
}

/* Whether the result is midway between two doubles: twice its error then reaches the other one exactly. Only two modes
 * ask, since the hardware has already sent such a tie to the even side. */
INLINE bool is_tie_of_doubles(Format format, Estimate x) {
    double twice = 2 * x.error;
    bool matters = format.mode == NEAREST_UP || format.mode == NEAREST_AWAY;
    return matters & (format.precision == DBL_MANT_DIG) & (twice != 0) & (x.value + twice - x.value == twice);
}

/* An estimate whose error is nothing, or cannot matter. */
INLINE Estimate as_exact(double x) {
    return (Estimate){x, 0};
}

/* Whether the compiler can see that a format has at most so many bits. Such a test costs nothing at run time. */
#define IS_KNOWN_WITHIN(format, bits) (__builtin_constant_p((format).precision) && (format).precision <= (bits))

INLINE double once_add(Format format, double a, double b) {
    Estimate sum = sum_of(a, b);
    return rounded(format, sum, is_tie_of_doubles(format, sum));
}

/* A product of two numbers of 26 bits is exact in a double. */
INLINE double once_multiply(Format format, double a, double b) {
    Estimate product = IS_KNOWN_WITHIN(format, 26) ? as_exact(a * b) : product_of(a, b);
    return rounded(format, product, is_tie_of_doubles(format, product));
}

/* If t has p + 1 bits and is not a / b, then a - t * b is at least one unit of a product of 2p + 1 bits. So up to 25
 * bits the hardware's quotient, which is out by at most 1 part in 2**53, never falls on a number or a tie by accident.
 * And no quotient of doubles is a tie of doubles, as a tie has 54 bits, and so has any multiple of it. */
INLINE double once_divide(Format format, double a, double b) {
    double result = rounded(format, IS_KNOWN_WITHIN(format, 25) ? as_exact(a / b) : quotient_of(a, b), false);
    return doubted_if(b == 0, result);
}

/* binary64 is the hardware's own arithmetic. */

INLINE double native_add(UNUSED Format format, double a, double b) {
    return a + b;
}

INLINE double native_multiply(UNUSED Format format, double a, double b) {
    return a * b;
}

INLINE double native_divide(UNUSED Format format, double a, double b) {
    return a / b;
}

/* Machines that cut or round a result to some guard bits, and then round that to nearest
 *
 * The first step moves the result by at most 1/128 of a last place. The KDF9 and the ICL 1900 cut a product or a
 * quotient to at least 7 guard bits, and kdf9-npl rounds a quotient to at least 6. The hardware's own error is at most
 * half a double's place. So an estimate that is any further than 1/128 from a tie rounds as the rule does. */

INLINE bool is_near_tie(Format format, double x) {
    Bits place = last_place(format.precision), slack = place / 128;
    return (Int)((bits_of(x) + place / 2 + slack) & (place - 1)) <= (Int)(2 * slack);
}

INLINE double guarded_multiply(Format format, double a, double b) {
    return doubted_if(is_near_tie(format, a * b), rounded(format, as_exact(a * b), false));
}

INLINE double guarded_divide(Format format, double a, double b) {
    return doubted_if(is_near_tie(format, a / b) | (b == 0), rounded(format, as_exact(a / b), false));
}

/* The KDF9 rounds the smaller operand to 7 guard bits. That changes it only if it is 8 or more places down. At most one
 * bit can then cancel, so the change is again at most 1/128 of the sum's last place. Sums often tie, but an
 * estimate that is itself a tie is not in doubt. The exact sum is then far less than half a guard place from the tie,
 * which is a multiple of that place, so the rule's first step reaches the same tie. */
INLINE double guarded_add(Format format, double a, double b) {
    Bits place = last_place(format.precision);
    bool is_tie = (bits_of(a + b) & (place - 1)) == place / 2;
    return doubted_if(is_near_tie(format, a + b) & !is_tie, rounded(format, as_exact(a + b), false));
}

/* The IBM 7090's sums */

/* A sum is the exact one chopped, unless an operand is 54 or more places down. It is then less than 2**-53 of the
 * other, and whatever is that small is left to the rule. */
INLINE double ibm7090_add(Format format, double a, double b) {
    bool is_far_down = (fabs(a) < 0x1p-53 * fabs(b)) | (fabs(b) < 0x1p-53 * fabs(a));
    return doubted_if(is_far_down & (a != 0) & (b != 0), once_add(format, a, b));
}

/* The short IBM 360 */

/* The worth of the last bit of a word that holds x. Its first digit is worth the power of 16 at or below |x|, and a
 * double's exponent field is 3 more than a multiple of 4 at each such power. Zero gives zero. */
INLINE double ibm360_last_place(double x) {
    Bits raised = bits_of(x) + (1ULL << 52);
    return double_of(raised & (2044ULL << 52)) * 0x1p-21;
}

INLINE double ibm360_chopped(double x) {
    return multiple_toward_zero(x, ibm360_last_place(x));
}

/* Once both operands are cut at the larger one's guard digit, their sum has at most 29 bits, and is exact. */
INLINE double ibm360_add(UNUSED Format format, double a, double b) {
    double guard_place = ibm360_last_place(larger(fabs(a), fabs(b))) / 16;
    return ibm360_chopped(multiple_toward_zero(a, guard_place) + multiple_toward_zero(b, guard_place));
}

/* The product has at most 48 bits, and is exact. */
INLINE double ibm360_multiply(UNUSED Format format, double a, double b) {
    return ibm360_chopped(a * b);
}

/* The hardware's quotient cannot round up to a number of 24 bits: see once_divide. */
INLINE double ibm360_divide(UNUSED Format format, double a, double b) {
    return doubted_if(b == 0, ibm360_chopped(a / b));
}

/* The long IBM 360's sums. No double holds its numbers, and the rule spends most of its time on their codes. But a code
 * is nearly the machine's own word, so this adds words, as the machine did. It doubts a sum that loses more than three
 * digits, or leaves the range. */

/* A code counts 15 * 2**52 numbers for each characteristic, where a word has room for 16 * 2**52. */
INLINE Bits ibm360_long_word(double cell) {
    Bits code = bits_of(fabs(cell));
    Bits characteristic = ((code - FIRST_CODE) >> 52) * 4370 >> 16; /* which divides by 15, up to 4,000 */
    return (code + (characteristic << 52)) & -(Bits)(code != 0);
}

/* A word's fraction with its sign, shifted to a characteristic, and cut at the guard digit. */
INLINE Bits ibm360_long_aligned(double cell, Bits word, Bits characteristic) {
    Bits places = 4 * (characteristic - (word >> 56));
    Bits magnitude = ((word << 8 >> 4) >> (places & 63)) & -(Bits)((Int)places < 64);
    Bits sign = -(bits_of(cell) >> 63);
    return (magnitude ^ sign) - sign;
}

INLINE double ibm360_long_add(UNUSED Format format, double a, double b) {
    Bits word_a = ibm360_long_word(a), word_b = ibm360_long_word(b);
    Bits top = ((Int)word_a > (Int)word_b ? word_a : word_b) >> 56;
    Bits sum = ibm360_long_aligned(a, word_a, top) + ibm360_long_aligned(b, word_b, top);
    Bits sign = -(sum >> 63), magnitude = (sum ^ sign) - sign;
    Bits zeros = ((magnitude - (1ULL << 60)) >> 63) + ((magnitude - (1ULL << 56)) >> 63) /* of 16 digits */
               + ((magnitude - (1ULL << 52)) >> 63) + ((magnitude - (1ULL << 48)) >> 63);
    Bits characteristic = top + 1 - zeros;
    Bits code = (15 * characteristic << 52) + (magnitude << 4 * zeros >> 8);
    return doubted_if((magnitude >> 44 == 0) | (characteristic >> 7 != 0), double_of(code | sign << 63));
}

/* The ICL 1900's sums */

/* The leading bit of a two's complement mantissa. A negative power of two belongs with the magnitudes below it. */
INLINE double icl1900_leading_bit(double x) {
    return leading_bit(double_of(bits_of(x) - (Bits)(x < 0)));
}

/* An operand cut downwards at the ninth guard bit of the larger, or nothing if it is more than 37 places down. */
INLINE double icl1900_aligned(double x, double leading, double top) {
    return only_if(leading >= 0x1p-37 * top, multiple_below(x, 0x1p-45 * top));
}

/* a + sign * b. The aligned operands have at most 47 bits, so their sum is exact. It is the rule's own, and nothing is
 * in doubt. A subtraction keeps b's exponent, which for a power of two is not that of -b. */
INLINE double icl1900_sum(Format format, double a, double sign, double b, bool chops_carry) {
    double leading_a = icl1900_leading_bit(a), leading_b = icl1900_leading_bit(b);
    double top = larger(leading_a, leading_b);
    double sum = icl1900_aligned(a, leading_a, top) + icl1900_aligned(sign * b, leading_b, top);
    bool is_chopped = chops_carry & ((sum >= 2 * top) | (sum < -2 * top));
    double cut = only_if(is_chopped, multiple_below(sum, 0x1p-35 * top));
    return cut + only_if(!is_chopped, rounded(format, as_exact(sum), false));
}

INLINE double icl1900_add(Format format, double a, double b) {
    return icl1900_sum(format, a, 1, b, true);
}

INLINE double icl1900_subtract(Format format, double a, double b) {
    return icl1900_sum(format, a, -1, b, true);
}

INLINE double icl1900_rounded_add(Format format, double a, double b) {
    return icl1900_sum(format, a, 1, b, false);
}

INLINE double icl1900_rounded_subtract(Format format, double a, double b) {
    return icl1900_sum(format, a, -1, b, false);
}

/* The CDC 3300, which rounds the exact magnitude half up at a place that the operands fix, and chops it if it carries
 *
 * Every tie at that place is a double, so the estimate is on the result's side of each, unless it falls on one. That is
 * in doubt unless the estimate is known to be exact. */

INLINE double cdc3300_rounded(double estimate, bool is_exact, double unit) {
    double magnitude = fabs(estimate), nearest = nearest_multiple(magnitude, unit);
    bool is_tie = (2 * fabs(magnitude - nearest) == unit) & (magnitude != 0);
    double half_up = nearest + only_if(is_tie & (nearest < magnitude), unit);
    return doubted_if(is_tie & !is_exact, chopped(copysign(half_up, estimate), 36));
}

INLINE double cdc3300_add(UNUSED Format format, double a, double b) {
    Estimate sum = sum_of(a, b);
    return cdc3300_rounded(sum.value, sum.error == 0, 0x1p-35 * larger(leading_bit(a), leading_bit(b)));
}

INLINE double cdc3300_multiply(UNUSED Format format, double a, double b) {
    return cdc3300_rounded(a * b, false, 0x1p-34 * leading_bit(a) * leading_bit(b));
}

INLINE double cdc3300_divide(UNUSED Format format, double a, double b) {
    return doubted_if(b == 0, cdc3300_rounded(a / b, false, 0x1p-36 * leading_bit(a) / leading_bit(b)));
}

/* The other arguments hold for a difference as they do for a sum. */

#define SUBTRACT_BY_ADDING(family)                                       \
    INLINE double family##_subtract(Format format, double a, double b) { \
        return family##_add(format, a, -b);                              \
    }

SUBTRACT_BY_ADDING(once)
SUBTRACT_BY_ADDING(native)
SUBTRACT_BY_ADDING(guarded)
SUBTRACT_BY_ADDING(ibm7090)
SUBTRACT_BY_ADDING(ibm360)
SUBTRACT_BY_ADDING(ibm360_long)
SUBTRACT_BY_ADDING(cdc3300)

/* Joining a shortcut to its rule */

#define BLOCK 32 /* elements. A loop of a fixed length is one that compilers vectorise at -O2 */

/* Define an Operation and its Loop. `attempt` is an expression in run, a and b that gives the result or NaN. */
#define DEFINE_SHORTCUT(name, attempt, rule)                                                                          \
    __attribute__((noinline)) static Operation rule;                                                                  \
    INLINE double name##_attempt(UNUSED const Run *run, double a, double b) {                                         \
        return attempt;                                                                                               \
    }                                                                                                                 \
    __attribute__((noinline)) static double name(Run *run, double a, double b) {                                      \
        double result = name##_attempt(run, a, b);                                                                    \
        return RARELY(isnan(result)) ? rule(run, a, b) : result;                                                      \
    }                                                                                                                 \
    VERSIONS static void name##_loop(Run run, double *restrict out, const double *a, const double *b, Int count) {    \
        const Run fixed = run; /* which no call can change */                                                         \
        for (; count >= BLOCK; count -= BLOCK, out += BLOCK, a += BLOCK, b += BLOCK) {                                \
            Bits doubts = 0;                                                                                          \
            for (Bits i = 0; i < BLOCK; i++) {                                                                        \
                out[i] = name##_attempt(&fixed, a[i], b[i]);                                                          \
                doubts |= (Bits)(out[i] != out[i]) << i;                                                              \
            }                                                                                                         \
            for (; doubts; doubts &= doubts - 1) {                                                                    \
                int i = __builtin_ctzll(doubts);                                                                      \
                out[i] = rule(&run, a[i], b[i]);                                                                      \
            }                                                                                                         \
        }                                                                                                             \
        for (Int i = 0; i < count; i++) {                                                                             \
            out[i] = name(&run, a[i], b[i]);                                                                          \
        }                                                                                                             \
    }
