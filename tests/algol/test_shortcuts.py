"""Where the translator writes plainer or quicker code, it must still do as the Report says. Values are from that."""

import pickle

import pytest

from retro import algol
from retro.divergence import count_operations

pytestmark = pytest.mark.parametrize("dialect", ["report", "whetstone"])
HEADING = """begin integer i, j, n; real x; integer array a, b[1:3], m[1:2, 1:2];
  procedure p(k); value k; integer k; outinteger(1, k);
  procedure set(k, v); value v; integer k, v; k := v;
  integer procedure next; begin j := j + 1; next := j end;
"""


def run(body, dialect, **options):
    """The body starts on line 5."""
    return algol.run(f"{HEADING}{body} end", dialect=dialect, **options)


def printed(body, dialect, **options):
    outcome = run(body, dialect, **options)
    assert not outcome.failure
    return [int(word) for word in outcome.output.split()]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        # The left part is found before the value.
        ("j := 1; a[j] := next; p(a[1]); p(a[2])", [2, 0]),
        ("j := 1; m[j, j] := m[j, j] + next; p(m[1, 1]); p(m[2, 2])", [2, 0]),
        ("a[next] := j; m[next, 1] := j; p(a[1]); p(m[2, 1])", [1, 2]),
        ("i := 1; i := a[i] := 2; p(a[1]); p(a[2])", [2, 0]),
        ("i := 1; j := 2; set(m[i, j], 7); p(m[1, 2])", [7]),
        # A loop sees what changes its variable, its step or its limit.
        ("for i := 1 step 1 until 4 do begin p(i); set(i, i + 1) end", [1, 3]),
        ("n := 4; for i := 1 step 1 until n do begin p(i); set(n, 2) end", [1, 2]),
        ("for j := 1 step 1 until 4 do p(next)", [2, 4]),
        ("j := 1; for i := 1 step j until 7 do begin p(i); n := next end", [1, 3, 6]),
        ("n := -2; for i := 5 step n until 1 do p(i); p(i)", [5, 3, 1, -1]),
        (
            "begin procedure q(k); integer k; for i := 1 step 1 until n do begin p(i); k := 2 end; n := 4; q(n) end",
            [1, 2],
        ),
        (
            "begin integer procedure f(k); integer k; f := k := 9; switch s := if f(i) = 9 then l else l;"
            "for n := 1 step 1 until 1 do goto s[1]; l: p(i) end",
            [9],
        ),
        # Its last value reaches whatever reads it.
        ("for n := 1, 2 do begin p(i); for i := 1 step 1 until 3 do end", [0, 4]),
        ("l: p(i); for i := 1 step 1 until 3 do; if next = 1 then goto l", [0, 4]),
        ("for i := 1 step 1 until 1 do begin for i := 1 step 1 until 3 do; p(i) end", [4]),
        ("begin procedure q; p(i); for i := 1 step 1 until 3 do; q end", [4]),
        ("begin procedure q; for i := 1 step 1 until 3 do; for i := 1 step 1 until 1 do begin q; p(i) end end", [4]),
        (
            "begin switch s := if i = 4 then l else k; for i := 1 step 1 until 3 do; goto s[1]; k: p(0); l: p(1) end",
            [1],
        ),
        ("for i := 1, i + 2 while i < 6 do p(i); p(i)", [1, 3, 5, 7]),
        ("for i := 1 step 1 until 2, 5 step 1 until 6 do p(i)", [1, 2, 5, 6]),
        # A jump into a conditional statement evaluates no condition.
        ("goto l; if next > 0 then p(1) else begin p(2); l: p(3) end; p(j)", [3, 0]),
        (
            "if next > 1 then begin k: p(1) end else begin p(2); l: p(3); if next < 3 then goto k end; p(j)",
            [2, 3, 1, 2],
        ),
        # A function's value is the last that was assigned, or zero.
        ("begin integer procedure f(k); value k; integer k; if k > 0 then f := k; p(f(2)); p(f(-2)) end", [2, 0]),
        ("begin integer procedure f; begin f := 1; if j > 0 then f := 2 else j := 1 end; p(f); p(f) end", [1, 2]),
    ],
)
def test_the_order_of_events(body, expected, dialect):
    assert printed(body, dialect) == expected


def test_a_limit_that_reads_data_is_evaluated_in_every_round(dialect):
    body = "open(20); for i := 1 step 1 until inbasicsymbol(20) do n := i; close(20); p(n)"
    assert printed(body, dialect, data="5519") == [2]


@pytest.mark.parametrize("loop", ["step 1 until entier(x/2) do p(i)", "step j until entier(x/2) do n := i"])
def test_diff_sees_the_arithmetic_of_a_limit_in_every_round(loop, dialect):
    listing = algol.Listing(f"{HEADING} x := 6; j := 1; for i := 1 {loop} end", dialect)
    assert count_operations(listing.run, "kdf9")["divide"] == 4


@pytest.mark.parametrize(
    ("body", "line", "detail"),
    [
        ("a[4] :=\n b[5]", 5, "a[4], where the bounds are [1:3]"),
        ("a[4] :=\n 1 ÷ 0", 5, "a[4], where the bounds are [1:3]"),
        ("i := 3; m[i, i] :=\n m[i, i] + 1", 5, "m[3, 3], where the bounds are [1:2, 1:2]"),
        ("m[1, 0] :=\n i", 5, "m[1, 0], where the bounds are [1:2, 1:2]"),
        ("a[1] :=\n b[2 ↑ 35]", 6, f"b[{2**35}], where the bounds are [1:3]"),
        ("\n set(a[0], 1)", 6, "a[0], where the bounds are [1:3]"),
        ("begin procedure q(c); integer array c; p(c[1]); q(m) end", 5, "c[1], where the bounds are [1:2, 1:2]"),
        ("begin procedure q(c); integer array c; c[1, 1] := 0; q(a) end", 5, "c[1, 1], where the bounds are [1:3]"),
    ],
)
def test_a_failure_names_the_first_element_that_is_outside(body, line, detail, dialect):
    failure = run(body, dialect).failure
    assert (failure.line, failure.detail) == (line, detail)


def test_arrays_of_many_subscripts_or_of_vast_bounds(dialect):
    bounds, ones = ", ".join(["1:2"] * 9), ", ".join(["1"] * 8)
    body = f"""begin integer array c[{bounds}], d[2 ↑ 35:2 ↑ 35 + 1];
      c[{ones}, 2] := 5; d[2 ↑ 35 + 1] := 6; p(c[{ones}, 2]); p(c[{ones}, 1]); p(d[2 ↑ 35 + 1]) end"""
    assert printed(body, dialect) == [5, 0, 6]


def test_a_loop_of_large_integers_ends_or_overflows(dialect):
    most = 2**63 - 1 if dialect == "report" else 2**39 - 1
    body = f"n := {most}; for i := n - 2 step 1 until n - 1 do p(n - i); p(n - i)"
    assert printed(body, dialect) == [2, 1, 0]
    outcome = run(f"for i := {most - 1} step 1 until {most} do p(1)", dialect)
    assert (outcome.output, outcome.failure.kind, outcome.failure.detail) == ("1 1 ", "integer overflow", f"{most} + 1")


@pytest.mark.parametrize(
    ("body", "steps"),
    [
        ("for i := 1 step 1 until 5 do for j := 1 step 2 until i do", 5 + 9),
        ("for i := 1 step 1 until 0 do", 0),
        ("for x := 1 step 0.5 until 2 do", 3),
        # An element of any other list also takes a step to find that it is exhausted.
        ("for i := i + 1 while i < 4 do", 4),
        ("for i := 1, i + 1 while i < 4 do", 4),
        ("for i := 1, 2 step 1 until 3, 7 do", 5),
        ("l: if next < 3 then goto l", 3 + 2),
    ],
)
def test_each_round_jump_and_call_takes_a_step(body, steps, dialect):
    assert run(body, dialect).steps - run("", dialect).steps == steps


def test_a_step_of_zero_never_ends(dialect):
    failure = run("for i := 2 step j until 1 do n := i", dialect, max_steps=100).failure
    assert (failure.kind, failure.line) == ("too many steps", 5)


@pytest.mark.parametrize("ending", ["", "goto l"])
def test_the_store_of_a_block_that_was_left_is_free_again(ending, dialect):
    body = f"l: if next < 4 then begin begin array c[1:1500, 1:2000]; c[1, 1] := 1; {ending} end; goto l end; p(j)"
    assert printed(body, dialect) == [4]


def test_an_array_from_a_run_is_pickled_without_the_core(dialect):
    kept = []
    text = "procedure q(f); procedure f; begin integer array a[0:1, 1:1]; a[1, 1] := 7; f(a) end"
    algol.procedure(text, dialect=dialect)(lambda array: kept.append(pickle.dumps(array)))
    assert b"core" not in kept[0] and pickle.loads(kept[0]).tolist() == [[0], [7]]
