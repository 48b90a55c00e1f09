/* The kit for 64-bit integers, and doubles as the store of machine values. The generated rules call only these.
 *
 * A function that returns NaN declines: the operation faults, or is too close to call. Python then does it. */

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#error "the core needs IEEE arithmetic, which -ffast-math and its parts give up"
#endif

#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(condition, 0)
#define UNUSED __attribute__((unused)) /* a rule need not use all that it is given */
#define LET UNUSED const

typedef int64_t Int;
typedef __int128 Wide;
typedef struct { Int m, e; } Scaled;
typedef struct { Int whole, rest; double lost; } Cut; /* most rules ask only whether there is a rest */

typedef struct Run Run;
typedef double Operation(Run *, double, double); /* a function of one argument ignores the second */
typedef double Rounding(Run *, Int m, Int e);

/* One operation in progress. Its random numbers are kept, so that it can be repeated with the same ones. */
struct Run {
    const struct Rules *rules;
    Int precision, min_exponent, max_exponent;
    void *random;
    double *draws;
    int drawn, used;
};

/* A copy of an operation inside its own loop, for arrays of a deterministic machine. Where the system can choose
 * between versions at load time, one uses the newer x86 instructions for shifting and for counting bits. */
typedef void Loop(Run, double *out, const double *a, const double *b, Int count);
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define VERSIONS __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define VERSIONS
#endif
#define LOOP(operation)                                                                                      \
    VERSIONS __attribute__((flatten))                                                                        \
    static void operation##_loop(Run run, double *out, const double *a, const double *b, Int count) {        \
        for (Int i = 0; i < count; i++) out[i] = operation(&run, a[i], b[i]);                                \
    }

static double draw(void *random);

UNUSED static double uniform(Run *run) {
    if (run->used == run->drawn) run->draws[run->drawn++] = draw(run->random);
    return run->draws[run->used++];
}

/* Shifts of any length, which C leaves undefined. */
INLINE Int left_Int(Int a, Int n) { return n < 64 ? (Int)((uint64_t)a << n) : 0; }
INLINE Int right_Int(Int a, Int n) { return a >> (n < 63 ? n : 63); }
INLINE Wide left_Wide(Wide a, Int n) { return n < 128 ? (Wide)((unsigned __int128)a << n) : 0; }
INLINE Wide right_Wide(Wide a, Int n) { return a >> (n < 127 ? n : 127); }

INLINE Int bit_length_Int(Int a) { return 63 ^ __builtin_clzll((uint64_t)llabs(a) * 2 + 1); }
INLINE Int bit_length_Wide(Wide a) {
    if (a < 0) a = -a;
    return a >> 63 ? 63 + bit_length_Int((Int)(a >> 63)) : bit_length_Int((Int)a);
}

INLINE double power_of_two(Int n) { /* a normal one */
    uint64_t bits = (uint64_t)(n + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

INLINE Cut shift(Int a, Int n) {
    Int clamped = n < 63 ? n : 63, rest = a & INT64_MAX >> (63 - clamped);
    return (Cut){a >> clamped, rest, (double)rest * power_of_two(-n)};
}

INLINE Cut product(Int a, Int b, Int n) { /* n < 64 */
    unsigned __int128 exact = (unsigned __int128)(uint64_t)a * (uint64_t)b;
    Int rest = (Int)exact & INT64_MAX >> (63 - n);
    return (Cut){(Int)(exact >> (n & 63)), rest, (double)rest * power_of_two(-n)};
}

INLINE Cut quotient(Int a, Int b, Int n) { /* n < 64 */
    unsigned __int128 dividend = (unsigned __int128)a << (n & 63);
    uint64_t whole = (uint64_t)(dividend / (uint64_t)b);
    Int rest = (Int)((uint64_t)dividend - whole * (uint64_t)b);
    return (Cut){(Int)whole, rest, (double)rest / (double)b};
}

INLINE Cut root(Int a, Int n) {
    Wide square = left_Wide(a, n);
    Int whole = (Int)sqrt((double)a * power_of_two(n));
    whole += (Int)(square - (Wide)whole * whole) / (2 * whole) + 1; /* Newton's step, rounded up */
    while ((Wide)whole * whole > square) whole--;
    Int rest = (Int)(square - (Wide)whole * whole);
    return (Cut){whole, rest, (double)rest / (double)(2 * whole + 1)};
}

/* Arithmetic.unpack and Arithmetic.pack. */

INLINE Scaled unpack(double x, Int precision, bool twos_complement, Int zero_exponent) {
    Int bits, lift = 0;
    if (RARELY(fabs(x) < DBL_MIN)) {
        if (x == 0) return (Scaled){0, zero_exponent};
        x *= 0x1p64, lift = 64;
    }
    memcpy(&bits, &x, sizeof bits);
    Int fraction = bits & ((1LL << 52) - 1), sign = bits >> 63;
    Int lopsided = twos_complement & sign & !fraction;
    Int m = (fraction | 1LL << 52) >> (53 - precision) << lopsided;
    return (Scaled){(m ^ sign) - sign, (bits >> 52 & 2047) - 1022 - precision - lopsided - lift};
}

INLINE double pack(Int m, Int e, Int min_exponent, Int max_exponent, bool twos_complement, bool underflow_faults) {
    if (RARELY(e < min_exponent || e < -1022 || e > max_exponent - 64)) {
        Int exponent = e + bit_length_Int(m < 0 && twos_complement ? ~m : m);
        if (!m) return 0;
        if (exponent > max_exponent) return NAN;
        if (exponent < min_exponent) return underflow_faults ? NAN : 0;
        return ldexp((double)m, (int)e);
    }
    return (double)m * power_of_two(e);
}
