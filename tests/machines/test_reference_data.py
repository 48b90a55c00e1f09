"""Every row that the independent emulators gave, and what a real KDF9 counted."""

from decimal import Decimal

import numpy as np
import pytest
from helpers import exact, reference
from models import OPERATIONS, OutOfRange, model

import retro
from retro import kdf9
from retro.machines.registry import describe

FAULTS = {"overflow": retro.MachineOverflow, "divide": ZeroDivisionError}


def word(ctx, octal):
    return ctx.from_word(int(octal, 8))


def integer(octal):
    return int(octal, 8) - (int(octal, 8) >> 47 << 48)


def is_non_standard(octal):
    return int(octal, 8) >> 47 == 1 and int(octal, 8) % 2**39 == 2**38


@pytest.mark.parametrize(("name", "rows", "non_standard"), [("kdf9", 3771, 10), ("icl1900", 2956, 0)])
def test_arithmetic(name, rows, non_standard):
    ctx, by_value = retro.machine(name), 0
    table = reference(f"{name}/arithmetic.csv")
    for row in table:
        operation = OPERATIONS.get(row["op"], lambda a, b: -a)
        a, b = word(ctx, row["a"]), word(ctx, row["b"])
        if row["overflow"] == "1":
            with pytest.raises(ZeroDivisionError if row["op"] == "div" and not b else retro.MachineOverflow):
                operation(a, b)
        elif name == "kdf9" and is_non_standard(row["result"]):
            by_value += 1
            assert operation(a, b) == word(ctx, row["result"]), row
        else:
            assert ctx.octal(operation(a, b)) == row["result"], row
    assert (len(table), by_value) == (rows, non_standard)


@pytest.mark.parametrize(("name", "prefix"), [("cdc6600", "r"), ("cdc6600-unrounded", "f")])
def test_cdc6600_arithmetic(name, prefix):
    ctx, machine, table = retro.machine(name), model(name), reference("cdc6600/words.csv")
    rows = [row for row in table if row["op"][0] == prefix]
    for row in rows:
        op, a, b = row["op"][1:], word(ctx, row["a"]), word(ctx, row["b"])
        if row["result"][:4] in ("3777", "4000"):  # infinite, of either sign
            pytest.raises(retro.MachineOverflow, OPERATIONS[op], a, b)
            pytest.raises(OutOfRange, machine.operate, op, exact(a), exact(b))
        else:
            assert ctx.octal(OPERATIONS[op](a, b)) == row["result"], row
            assert ctx.octal(machine.operate(op, exact(a), exact(b))) == row["result"], row
    for op, operation in OPERATIONS.items():
        finite = [row for row in rows if row["op"][1:] == op and row["result"][:4] not in ("3777", "4000")]
        a, b, result = (np.array([int(row[column], 8) for row in finite]) for column in ("a", "b", "result"))
        for engine in (ctx, retro.Context(*describe(name), None)):  # one made by hand never has the core
            assert operation(engine.from_words(a), engine.from_words(b)).to_words().tolist() == result.tolist()
    assert len(table) == 3000 and len(rows) >= 1000


def test_whetstone_functions():
    table = reference("kdf9/functions.csv")
    for row in table:
        name = row["fn"]
        if name in ("entier", "round"):
            function = kdf9.entier if name == "entier" else kdf9.to_integer
            assert function(word(kdf9, row["a"])) == integer(row["result"]), row
            continue
        if name == "float":
            result = kdf9.mpf(integer(row["a"]))
        elif name in ("powi", "powr"):
            result = word(kdf9, row["a"]) ** (integer(row["b"]) if name == "powi" else word(kdf9, row["b"]))
        else:
            result = getattr(kdf9, {"arctan": "atan", "abs": "fabs"}.get(name, name))(word(kdf9, row["a"]))
        assert result == word(kdf9, row["result"]), row
        assert kdf9.octal(result) == row["result"] or is_non_standard(row["result"]), row
    assert len(table) == 1850


def test_whetstone_literals():
    table = reference("kdf9/literals.csv")
    assert [kdf9.octal(kdf9.literal(row["text"])) for row in table] == [row["result"] for row in table]
    assert len(table) == 150


def test_whetstone_write():
    table = reference("kdf9/write.csv")
    assert [kdf9.write(word(kdf9, row["a"]), row["format"]) for row in table] == [row["text"] for row in table]
    assert len(table) == 200


def wichmanns_counts(ctx):
    """How often <, = and > hold between 399 numbers as literals, as data and as quotients of integers."""
    numbers = []
    for base in (0, 100, 10000):
        for i in range(1, 101):
            hundredths = ctx.mpf(i) / 100
            numbers.append((f"{base + Decimal(i) / 100:.2f}", base + hundredths if base else hundredths))
    numbers += [(f"{1 / Decimal(i * i - 1):.20f}", ctx.one / (i * i - 1)) for i in range(2, 101)]
    counts = [0] * 9
    for text, quotient in numbers:
        literal, read = ctx.literal(text).value, ctx.processor.read(text)
        for pair, (a, b) in enumerate([(literal, read), (read, quotient.value), (quotient.value, literal)]):
            counts[3 * pair + (a >= b) + (a > b)] += 1
    return counts


def test_only_kdf9_npl_gives_all_the_counts_of_the_real_machine():
    printed = [182, 216, 1, 0, 372, 27, 1, 233, 165]  # Wichmann, Some validation tests for an Algol 60 compiler
    assert wichmanns_counts(retro.machine("kdf9-npl")) == printed
    assert wichmanns_counts(retro.machine("kdf9-manual")) == [182, 216, 1, 0, 371, 28, 1, 234, 164]
    assert wichmanns_counts(kdf9) == [178, 220, 1, 0, 376, 23, 1, 234, 164]


@pytest.mark.parametrize(
    ("name", "value", "octal"),
    [
        ("kdf9", 1, "2014000000000000"),
        ("kdf9", -1, "6000000000000000"),
        ("icl1900", 2, "2000000000000402"),
        ("icl1900", -1, "4000000000000400"),
        ("cdc3300", 1 / 16, "1774400000000000"),
        ("cdc3300", 1, "2001400000000000"),
        ("cdc3300", -1, "5776377777777777"),
        ("cdc6600", 1, "17204000000000000000"),
        ("cdc6600", -1, "60573777777777777777"),
    ],
)
def test_documented_words(name, value, octal):
    ctx = retro.machine(name)
    assert ctx.octal(value) == octal
    assert word(ctx, octal) == value


@pytest.mark.parametrize(
    ("name", "file", "base"),
    [
        ("vax", "vax/vax-f", 16),
        ("vax-d", "vax/vax-d", 16),
        ("pdp10", "pdp10/pdp10", 8),
        ("ibm7090", "ibm7090/ibm7090", 8),
    ],
)
def test_decs_machines_and_the_7090(name, file, base):
    """Every word. Only the 7090 has a minus zero, which is compared by value."""
    ctx, table = retro.machine(name), reference(f"{file}.csv")
    for row in table:
        operation, a, b = OPERATIONS[row["op"][:3]], *(ctx.from_word(int(row[key], base)) for key in "ab")
        if row["result"] in FAULTS:
            pytest.raises(FAULTS[row["result"]], operation, a, b)
        else:
            expected = (
                0 if row["result"] in ("underflow", "400000000000" * (name == "ibm7090")) else int(row["result"], base)
            )
            assert ctx.to_word(operation(a, b)) == expected, row
    assert len(table) == 3000


@pytest.mark.parametrize(("name", "share"), [("vax", 0.0017), ("vax-d", 0.2467)])
def test_the_vaxs_own_root_is_within_a_unit_and_misses_as_often_as_was_measured_apart(name, share):
    ctx = retro.machine(name)
    numbers = ctx.array(np.random.default_rng(1).uniform(0.25, 1, 3000)) / 3
    misses = [abs(ctx.routine("sqrt")(x) - ctx.sqrt(x)) / ctx.ulp(ctx.sqrt(x)) for x in numbers]
    assert max(misses) == 1 and abs(sum(map(float, misses)) / 3000 - share) < 4 * (share / 3000) ** 0.5
