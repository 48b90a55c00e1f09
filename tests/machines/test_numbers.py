"""Machine numbers among Python's, NumPy's and mpmath's."""

import copy
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from random import Random

import gmpy2
import mpmath
import numpy as np
import pytest
from helpers import EFFORT, MAIN_MACHINES, MODES, ROOT, exact
from hypothesis import given, settings
from hypothesis import strategies as st
from models import OPERATIONS, hard_pairs, model

import retro
from algol_ports import broyden1965
from retro import kdf9

EVERY_KIND = [*MAIN_MACHINES, *(f"p39-{mode}" for mode in MODES), "p8-floor", "p113-ceiling"]


def rosenbrock(ctx):
    return broyden1965.solve(lambda x: [10 * (x[1] - x[0] * x[0]), 1 - x[0]], ["-1.2", "1.0"], ctx=ctx)


def test_names():
    assert retro.machine(" KDF 9") is retro.machine("kdf9") is retro.kdf9
    assert retro.machine("P39_Nearest_Even").prec == 39
    for name, message in [("kfd9", "nearest: kdf9"), ("p39-even", "p39-nearest-even"), ("p1-floor", "from 2 to 512")]:
        with pytest.raises(ValueError, match=message):
            retro.machine(name)


@pytest.mark.parametrize("name", [*EVERY_KIND, "p39-stochastic"])
def test_text_and_pickles_round_trip(name):
    ctx = retro.machine(name)
    for value, _ in hard_pairs(model(name.replace("stochastic", "floor")), Random(4), 40):
        x = ctx.mpf(value)
        for twin in (ctx.mpf(str(x)), eval(repr(x), {"retro": retro}), pickle.loads(pickle.dumps(x)), copy.deepcopy(x)):
            assert (twin.context.name, exact(twin)) == (name, value)
    assert str(ctx.mpf("0.1")) == "0.1"
    assert ctx.mpf("0.1") - 0.1 == 0 or ctx.prec > 53


@given(
    st.floats(-1e30, 1e30).filter(lambda x: abs(x) > 1e-30),
    st.sampled_from([".3e", "12.4f", "+g", ",.2f", ".1%", "^20.5"]),
)
def test_numbers_behave_as_the_floats_that_they_equal(value, spec):
    x = kdf9.mpf(value)
    same = float(x)
    for function in (hash, round, int, math.floor, math.ceil, math.trunc, bool, lambda v: format(v, spec)):
        assert function(x) == function(same)
    assert round(x, 2) == kdf9.mpf(round(Fraction(same), 2))
    assert str(retro.binary64.mpf(value)) == str(value)


def test_formats_keep_the_digits_of_a_wide_number():
    third = retro.machine("p113-nearest-even").one / 3
    assert f"{third:.25e}" == "3.3333333333333333333333333e-01"
    assert (f"{third * 10**400:.2e}", float(third * 10**400)) == ("3.33e+399", math.inf)
    assert f"{third:f}" == "0.333333"
    assert f"{kdf9.mpf('0.7'):>6}" == "   0.7"


SPECS = st.builds(
    "{}{}{}{}{}{}{}{}".format,
    *map(
        st.sampled_from,
        (["", "", "<", "*^", "=", "0="], ["", "+", " "], ["", "z", "#"], ["", "0"], ["", "1", "12", "31"]),
    ),
    *map(st.sampled_from, (["", ",", "_"], [".0", ".1", ".3", ".25"], ["", *"eEfgG%"])),
)


@settings(max_examples=500 * EFFORT)
@given(st.builds(math.ldexp, st.integers(-(2**20), 2**20), st.integers(-60, 40)), SPECS)
def test_a_wide_number_is_formatted_as_the_float_that_it_equals(value, spec):
    assert format(retro.machine("p113-floor").mpf(value), spec) == format(value, spec)


def test_builtins():
    assert divmod(1, kdf9.mpf(0.75)) == (1, 0.25) and kdf9.mpf(gmpy2.mpfr(0)) == 0 == kdf9.mpf(gmpy2.mpfr("-0"))
    assert kdf9.mpf(gmpy2.mpfr(2.5)) == 2.5 and f"{retro.machine('p113-floor').mpf('1234.1'):_>10_}" == "___1_234.1"
    assert type(sum([kdf9.one] * 3)) is kdf9.mpf
    assert divmod(kdf9.mpf(-7), 2) == divmod(-7, 2)
    assert (7 // kdf9.mpf(2), 7 % kdf9.mpf(2), 2 ** retro.binary64.mpf(3)) == (3, 1, 8)
    assert {kdf9.mpf(2): "found"}[2] == "found"
    assert kdf9.one < 1e300 and kdf9.one < math.inf and kdf9.one != math.nan and kdf9.one != "1"
    assert kdf9.mpf(Fraction(1, 3)) == kdf9.mpf("1/3") == kdf9.mpf(mpmath.mpf(1) / 3) != Fraction(1, 3)
    assert kdf9.mpf(Decimal("0.7")) == kdf9.mpf("0.7")


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble, np.int8, np.uint64, np.int64])
@pytest.mark.parametrize("name", ["kdf9", "p113-floor"])
def test_numpy_scalars_work_on_either_side(kind, name):
    x = retro.machine(name).mpf("0.7")
    for operation in (*OPERATIONS.values(), pow):
        plain = kind(3).item() if kind is not np.longdouble else 3.0
        for result, expected in (
            (operation(x, kind(3)), operation(x, plain)),
            (operation(kind(3), x), operation(plain, x)),
        ):
            assert type(result) is type(x)
            assert result == expected
    assert kind(3) > x and x < kind(3) and kind(3) != x


@pytest.mark.parametrize("other", [retro.icl1900.one, retro.machine("kdf9-manual").one, mpmath.mpf(1)])
def test_machines_never_mix(other):
    for operation in (*OPERATIONS.values(), pow, lambda a, b: a < b):
        for pair in ((kdf9.one, other), (other, kdf9.one), (kdf9.array([1]), other)):
            with pytest.raises(TypeError):
                operation(*pair)
    for use in (kdf9.sqrt, lambda x: kdf9.matrix([x]), lambda x: kdf9.fsum([x]), lambda x: kdf9.array([x])):
        with pytest.raises(TypeError, match="cannot mix"):
            use(other)
    assert kdf9.mpf(other) == 1


def test_mpmath_does_not_take_machine_numbers():
    with pytest.raises(TypeError):
        mpmath.sqrt(kdf9.one)


@pytest.mark.parametrize("name", ["kdf9", "binary64", "p113-floor"])
@pytest.mark.parametrize("value", [math.nan, math.inf, "nan", "-inf", Decimal("nan"), np.float32("inf"), mpmath.inf])
def test_nan_and_infinity_are_refused(name, value):
    ctx = retro.machine(name)
    for way_in in (ctx.mpf, ctx.literal):
        with pytest.raises(ValueError, match="no machine can hold"):
            way_in(value)
    with pytest.raises(ValueError, match="no machine can hold"):
        ctx.one + math.inf


@pytest.mark.parametrize(
    ("action", "fault", "message"),
    [
        (lambda: kdf9.mpf(1e38) * 10, retro.MachineOverflow, r"overflow in 1e\+38 \* 10.0 on kdf9"),
        (lambda: -kdf9.mpf(-(2.0**127)), retro.MachineOverflow, "negate"),
        (lambda: kdf9.mpf("1e999999999"), retro.MachineOverflow, "1e999999999"),
        (lambda: kdf9.mpf(10**9000), retro.MachineOverflow, "overflow"),
        (lambda: kdf9.exp(100), retro.MachineOverflow, r"exp\(100.0\)"),
        (lambda: kdf9.mpf(10) ** 39, retro.MachineOverflow, r"10.0 \*\* 39"),
        (lambda: kdf9.entier(2.0**39), retro.MachineOverflow, "entier"),
        (lambda: retro.binary64.exp(1e300), retro.MachineOverflow, "exp"),
        (lambda: retro.binary64.mpf(9) ** 1e300, retro.MachineOverflow, "overflow"),
        (lambda: retro.cdc3300.mpf(1e-200) ** 2, retro.MachineUnderflow, "underflow"),
        (lambda: kdf9.one / 0, ZeroDivisionError, "1.0 / 0.0"),
        (lambda: kdf9.ln(-1), retro.DomainError, "logarithm of a negative"),
        (lambda: kdf9.sqrt(-1), retro.DomainError, "square root of a negative"),
        (lambda: kdf9.mpf(-2) ** 2.0, retro.DomainError, "real power of a negative"),
        (lambda: kdf9.zero**0, retro.DomainError, "zero to the power zero"),
        (lambda: kdf9.sin(2.0**37), retro.DomainError, "too large"),
        (lambda: retro.icl1900.from_word(0o40000400), retro.DomainError, "overflow"),
        (lambda: kdf9.from_word(2**48), ValueError, "48-bit"),
        (lambda: kdf9.mpf("1,5"), ValueError, "not a number"),
        (lambda: kdf9.one + 1j, TypeError, "complex"),
    ],
)
def test_faults_name_the_operation(action, fault, message):
    with pytest.raises(fault, match=message):
        action()


def test_underflow_gives_zero_where_the_machine_does():
    assert kdf9.mpf(1e-30) * 1e-30 == kdf9.mpf("1e-999999999") == retro.icl1900.mpf(1e-60) ** 2 == 0


@pytest.mark.parametrize("name", ["cdc3300", "p24-floor"])
def test_containers_pickle_with_their_bits_in_a_new_process(name):
    ctx = retro.machine(name)
    things = ctx, ctx.matrix([[1, 0.1]]), ctx.array([0.1]), rosenbrock(ctx)
    echo = "import pickle, sys; sys.stdout.buffer.write(pickle.dumps(pickle.load(sys.stdin.buffer)))"
    sent = subprocess.run(
        [sys.executable, "-c", echo], input=pickle.dumps(things), capture_output=True, cwd=ROOT, check=True
    )
    twin, matrix, array, result = pickle.loads(sent.stdout)
    assert twin is matrix.ctx is array.context is result.x[0].context is ctx
    assert (matrix, array.tolist(), result) == (things[1], things[2].tolist(), things[3])


def test_a_pickled_stochastic_machine_goes_on_with_its_stream():
    ctx = retro.machine("p20-stochastic", seed=3)
    ctx.one / 3
    twin = pickle.loads(pickle.dumps(ctx))
    assert [ctx.one / 7 for _ in range(30)] == [twin.one / 7 for _ in range(30)]


def test_threads_give_the_serial_results():
    contexts = [retro.machine(name) for name in ("kdf9", "cdc3300", "p24-floor", "icl1900")] * 2
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(rosenbrock, contexts)) == list(map(rosenbrock, contexts))
    finally:
        sys.setswitchinterval(interval)


def test_importing_loads_nothing_heavy_and_keeps_the_layers_apart():
    def loaded(code):
        check = f"import sys; {code}; print(*sys.modules)"
        return set(
            subprocess.run(
                [sys.executable, "-c", check], capture_output=True, text=True, cwd=ROOT, check=True
            ).stdout.split()
        )

    assert not loaded("import retro; retro.kdf9.sqrt(2) / 3") & {"numpy", "rich", "matplotlib", "algol_ports"}
    assert "retro" not in loaded("import algol_ports")
