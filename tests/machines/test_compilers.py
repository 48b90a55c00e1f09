"""Literals and functions are chosen by machine and language."""

import operator
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from random import Random

import mpmath
import numpy as np
import pytest
from helpers import ROOT

import retro
from retro.machines import context_for
from retro.machines.engines.processor import Processor
from retro.machines.hardware.kdf9 import Kdf9
from retro.support.errors import InputError

KDF9S = ["kdf9", "kdf9-manual"]


def unchanged(name, operation):
    return operation


def test_algol_on_the_kdf9_is_whetstone_and_other_machines_are_alike_in_every_language():
    assert context_for("KDF 9", "ALGOL") is context_for(context_for("kdf9", "fortran"), "algol") is retro.kdf9
    for ctx in (retro.icl1900, retro.machine("p24-stochastic", seed=2), retro.Context(Kdf9(), Processor, None)):
        assert context_for(ctx, "algol") is context_for(ctx, "fortran") is ctx
    with pytest.raises(InputError, match="one word"):
        context_for("kdf9", "fortran.4")


@pytest.mark.parametrize("name", KDF9S)
def test_another_language_reads_the_nearest_literal_on_the_same_hardware(name):
    algol, other, random = retro.machine(name), context_for(name, "fortran"), Random(1)
    nearest = Fraction(round(Fraction(7, 10) * 2**39), 2**39)
    assert other.literal("0.7") == nearest and algol.literal("0.7") == nearest - Fraction(1, 2**39)
    for _ in range(300):
        a, b = random.uniform(-9, 9), random.uniform(-9, 9)
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
            assert other.to_word(operation(other.mpf(a), b)) == algol.to_word(operation(algol.mpf(a), b))


@pytest.mark.parametrize("name", KDF9S)
@pytest.mark.parametrize("function", ["sqrt", "exp", "ln", "sin", "cos", "atan", "power", "nthroot"])
def test_another_language_has_correctly_rounded_functions_on_every_engine(name, function):
    algol, other, random = retro.machine(name), context_for(name, "fortran"), Random(2)
    arguments = [float(other.mpf(random.uniform(0.1, 9))) for _ in range(1000 if function == "sqrt" else 60)]
    second = {"power": [2.5], "nthroot": [3]}.get(function, [])

    def values(ctx):
        return [float(getattr(ctx, function)(ctx.mpf(x), *second)) for x in arguments]

    with mpmath.workprec(200):
        exact = [getattr(mpmath, function)(x, *second) for x in arguments]
    with mpmath.workprec(39):
        expected = [float(+value) for value in exact]
    assert values(other) == values(other.watched(unchanged)) == expected != values(algol)
    if not second:
        assert np.asarray(getattr(other, function)(other.array(arguments))).tolist() == expected


def test_the_numbers_of_two_compilers_do_not_mix():
    other = context_for("kdf9", "fortran")
    kdf9_array = retro.kdf9.array([1])
    for mix in (lambda: other.one + retro.kdf9.one, lambda: retro.kdf9.sin(other.one), lambda: other.one * kdf9_array):
        with pytest.raises(TypeError, match=r"cannot mix.*context_for\('kdf9', 'fortran'\)"):
            mix()
    assert other.mpf(retro.kdf9.one) == 1 and type(eval(repr(other.one))) is other.mpf


def test_a_watched_machine_stays_watched_in_another_language():
    seen = []

    def watcher(name, operation):
        return lambda *operands: seen.append(name) or operation(*operands)

    watched = retro.kdf9.watched(watcher)
    other = context_for(watched, "fortran")
    assert context_for(watched, "algol") is watched and context_for(other, "fortran") is other
    assert other.ln(other.literal("1")).value == 0 and seen == ["literal", "ln"]


@pytest.mark.parametrize("pure_python", ["0", "1"])
def test_a_pickle_keeps_its_language_in_a_new_process(pure_python):
    other = context_for("kdf9", "fortran")
    assert pickle.loads(pickle.dumps(other)) is other
    program = """
import pickle, sys
mpf, watched_mpf, one, ln = pickle.load(sys.stdin.buffer)
print(ln(mpf(1) * watched_mpf(1) * one) == 0, one.context)
"""
    there = subprocess.run(
        [sys.executable, "-c", program],
        input=pickle.dumps([other.mpf, other.watched(unchanged).mpf, other.one, other.ln]),
        capture_output=True,
        cwd=ROOT,
        env=os.environ | {"RETRO_PURE_PYTHON": pure_python},
        check=True,
    )
    assert there.stdout.decode().strip() == f"True {other!r}"
