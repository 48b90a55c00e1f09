"""Units, the files in memory, their limits, and the printer's carriage control."""

import pytest
from fortran_files import CHARACTER, DOUBLE, INTEGER, REAL, Session, on_the_360

from retro.fortran.io import (
    CarriageControl,
    EndOfFile,
    TransferError,
)
from retro.fortran.kinds import Type
from retro.fortran.runtime.characters import Characters
from retro.listings import Failure

# Files


def test_a_tape_needs_no_open():
    session = Session()
    for number in 1, 2, 3:
        session.put(None, INTEGER, [number], unit=8)
    session.backspace(8)
    assert session.get(None, INTEGER, unit=8) == [3]
    with pytest.raises(EndOfFile):
        session.get(None, INTEGER, unit=8)
    session.backspace(8)  # over the end
    session.backspace(8)
    session.put(None, INTEGER, [4], unit=8)
    session.endfile(8)
    session.rewind(8)
    assert [session.get(None, INTEGER, unit=8) for _ in range(3)] == [[1], [2], [4]]
    with pytest.raises(EndOfFile):
        session.get(None, INTEGER, unit=8)
    session.finish()
    assert session.warnings == []


def test_an_unformatted_record_is_read_back_as_other_types():
    session = on_the_360()
    session.put(None, Type.COMPLEX, [(1, 2)], unit=7)
    session.rewind(7)
    assert session.get(None, INTEGER, 2, unit=7) == [0x41100000, 0x41200000]
    for format_, type_, message in (
        (None, DOUBLE, "8 bytes"),
        (None, CHARACTER, "has numbers"),
        ("*", REAL, "no format"),
    ):
        session.rewind(7)
        with pytest.raises(TransferError, match=message):
            session.get(format_, type_, 2, unit=7)


def test_direct_access():
    session = Session()
    session.open(9, status="scratch ", access="Direct", recl=16)
    session.put(None, DOUBLE, [1, 2], unit=9, record=2_000_000_000)
    session.put(None, DOUBLE, [3], unit=9, record=1)
    assert session.get(None, DOUBLE, 2, unit=9, record=2_000_000_000) == [1, 2]
    assert session.get(None, DOUBLE, 2, unit=9, record=1) == [3, 0]
    for record, message in (2, "has not been written"), (0, "first record is 1"), (None, "needs REC="):
        with pytest.raises(TransferError, match=message):
            session.get(None, DOUBLE, unit=9, record=record)
    with pytest.raises(TransferError, match="RECL is 16"):
        session.put(None, DOUBLE, [0] * 9, unit=9, record=1)
    session.close(9)
    assert session.run.space.used == 0


def test_a_named_file_is_only_in_memory(tmp_path):
    path = tmp_path / "numbers"
    path.write_text("1\n")
    session = Session()
    with pytest.raises(TransferError, match="no real file.*--file .*numbers=PATH"):
        session.open(1, file=str(path), status="OLD")
    session.open(1, file=str(path))
    session.put("(A)", CHARACTER, ["2 "], unit=1)
    session.close(1)
    with pytest.raises(TransferError, match="already made"):
        session.open(2, file=str(path), status="NEW")
    session.open(2, file=f"{path}  ", status="OLD", blank="ZERO")
    assert session.get("(I2)", INTEGER, unit=2) == [20]
    session.close(2, status="DELETE")
    session.open(2, file=str(path), status="NEW")
    assert path.read_text() == "1\n"


def test_other_numbers_for_the_reader_and_the_printer():
    session = Session("1\n2\n")
    session.put("(' N=',I2)", INTEGER, session.get("(I1)", INTEGER, unit=60), unit=61)
    session.rewind(60)
    assert session.get("*", INTEGER, 2, unit=60) == [1, 2]
    session.finish()
    taken, unread, shown = session.warnings
    assert "unit 60, so it reads the data" in taken
    assert unread.startswith("unit 61 was written and never read")
    assert shown == "unit 61, record 1:  N= 1"
    assert session.lines == []


def test_an_internal_file():
    first = Characters(list("????????"), 0, 4)
    records = [first, first.element(1)]
    session = Session()
    session.put("(I3)", INTEGER, [12, 345], unit=records)
    assert "".join(first.store) == " 12 345 "
    assert session.get("*", INTEGER, 2, unit=records) == [12, 345]
    with pytest.raises(EndOfFile):
        session.get("*", INTEGER, 3, unit=records)
    with pytest.raises(TransferError, match="holds 4 characters"):
        session.put("(I5)", INTEGER, [1], unit=records)


def test_a_write_inside_another_comes_out_first():
    session = Session()
    outer = session.write(6, "(' OUTER',I2)", None)
    session.put("(' INNER')")
    outer.put(INTEGER, 1)
    outer.finish()
    assert session.lines == [" INNER", " OUTER 1"]


# Limits


@pytest.mark.parametrize("item", ["1P", "/", "T1,1HA", "T32767,1HA,T1,1HB", "''"])
def test_endless_formats_spend_the_steps(item):
    with pytest.raises(Failure, match="too many steps"):
        Session(max_steps=20_000).put(f"(32767(32767({item})))")


def test_a_record_and_the_files_are_bounded():
    with pytest.raises(Failure, match="record too long"):
        Session().put("(32767(32767X),1HA)")
    session = Session(max_steps=10_000_000)
    with pytest.raises(Failure, match="files too large"):
        session.put("(32767(T30000,1HA/))", unit=8)


# Carriage control


def test_carriage_control():
    pieces = []
    sink = CarriageControl(pieces.append)
    for text in "1TITLE\n0A ", " C\n+ B\n", "+___\n\nXEND":
        sink(text)
    sink.finish()
    assert "".join(pieces) == "\fTITLE\n\nAB C\n___\n\nEND\n"
