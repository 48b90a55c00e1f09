"""Storage that is read as another type than it was written. The words are from IBM's Principles of Operation."""

from fractions import Fraction

import pytest
from helpers import exact

from retro.fortran.dialects import FORTRAN_77, FORTRAN_IV
from retro.fortran.kinds import Type
from retro.fortran.runtime.lengths import lengths_for
from retro.fortran.runtime.storage import Storage
from retro.fortran.words import USUAL


def storage_on(machine, dialect=FORTRAN_IV):
    warnings = []
    return Storage(lengths_for(machine), dialect, warnings.append), warnings


def test_a_real_and_an_integer_share_their_bits_on_the_360():
    storage, warnings = storage_on("ibm360")
    one = storage.lengths.single.of_integer(1)
    assert storage.value_at(Type.INTEGER, [one], 0) == 0x41100000
    assert storage.value_at(Type.REAL, [USUAL.wrapped(0xC2180000)], 0) + one == -23
    assert exact(storage.value_at(Type.DOUBLE, [0x34100000, 0], 0)) == Fraction(1, 16**13)
    assert warnings == []


def test_another_machine_warns_only_once_the_bits_are_used_as_a_number():
    storage, warnings = storage_on("kdf9")
    pattern = storage.value_at(Type.REAL, [0x41100000], 0)
    assert warnings == []
    assert pattern * 3 == 3
    assert "bit pattern" in warnings[0]


@pytest.mark.parametrize("machine", ["ibm360", "kdf9", "binary32", "p8-floor"])
@pytest.mark.parametrize("through", [Type.INTEGER, Type.REAL, Type.LOGICAL])
def test_a_copy_through_the_wrong_type_loses_nothing(machine, through):
    storage, _ = storage_on(machine)
    single, double, _ = storage.lengths
    block = [-5, single.read("0.1"), double.read("0.1"), None, True]
    copy = [storage.value_at(through, block, offset) for offset in range(len(block))]
    for offset, type_ in [(0, Type.INTEGER), (1, Type.REAL), (2, Type.DOUBLE), (4, Type.LOGICAL)]:
        assert storage.value_at(type_, copy, offset) == block[offset]


def test_storing_over_half_of_a_double_keeps_the_other_half():
    storage, _ = storage_on("ibm360")
    block = [storage.lengths.double.read("0.1"), None]
    assert storage.value_at(Type.INTEGER, block, 1) == USUAL.wrapped(0x99999999)
    storage.put(Type.INTEGER, block, 0, 0x41199999)
    assert storage.bits_of(Type.DOUBLE, storage.value_at(Type.DOUBLE, block, 0)) == 0x4119999999999999


def test_hollerith_is_in_the_code_of_its_dialect():
    assert storage_on("kdf9")[0].from_text(Type.INTEGER, "A") == USUAL.wrapped(0xC1404040)
    assert storage_on("kdf9", FORTRAN_77)[0].from_text(Type.INTEGER, "A") == 0x20202041


@pytest.mark.parametrize("type_", [type_ for type_ in Type if type_ is not Type.CHARACTER and not type_.is_short])
def test_every_type_holds_four_characters_in_each_unit(type_):
    storage, warnings = storage_on("p8-floor")
    text = "Zero (0), or so."
    assert storage.text_of(type_, storage.from_text(type_, text)) == text[: 4 * type_.units]
    assert warnings == []


@pytest.mark.parametrize(
    ("single", "double", "is_stand_in"),
    [("ibm360", "ibm360-long", False), ("binary32", "binary64", False), ("kdf9", "p78-nearest-up", True)],
)
def test_each_machine_has_a_double_length(single, double, is_stand_in):
    lengths = lengths_for(single)
    assert (lengths.double.ctx.name, lengths.is_double_a_stand_in) == (double, is_stand_in)


def test_the_360_chops_a_conversion():
    single, double, _ = lengths_for("ibm360")
    assert single.ctx.to_word(single.of_integer(2**24 + 15)) == 0x47100000
    assert single.ctx.to_word(single.of_real(double.of_integer(2) / 3)) == 0x40AAAAAA
