"""What a name may stand for, and what is said of one that cannot be used."""

import pytest
from helpers import ROOT

from retro import algol


def refusal(text):
    with pytest.raises(algol.ListingError) as error:
        algol.Listing(text)
    return str(error.value)


@pytest.mark.parametrize("dialect", ["report", "whetstone"])
@pytest.mark.parametrize(
    "head",
    [
        "integer n; array a[1:n]",
        "array a[1:2, -n:0]; integer n",
        "integer array n[1:2], a[1:n[1]]",
        "integer procedure n; n := 2; array a[1:abs(n)]",
    ],
)
def test_a_bound_may_not_use_a_name_of_its_own_block_head(head, dialect):
    for outside in ("integer n; n := 2;", ""):
        with pytest.raises(algol.ListingError, match=r"may not use n, .* same block head .* inner block"):
            algol.Listing(f"begin {outside} begin {head}; end end", dialect)


@pytest.mark.parametrize(
    ("name", "status", "message"),
    [
        ("bound_message", 2, "may not use size, which is declared in the same block head"),
        ("bound_uses_local", 2, "may not use m, which is declared in the same block head"),
        ("switch_through_formal", 0, ""),
        ("unset_variable", 0, "retro: warning: line 4: scale, declared at line 1,"),
    ],
)
def test_a_reference_program_is_run_or_refused_as_the_report_says(name, status, message, retro_cli):
    path = ROOT / f"tests/data/algol-checks/{name}.a60"
    outcome = retro_cli("algol", str(path))
    assert (outcome.status, outcome.out) == (status, path.with_suffix(".out").read_text())
    assert message in outcome.err if message else not outcome.err


def test_a_bound_may_use_a_formal_parameter():
    text = "begin procedure p(n); value n; integer n; begin array a[1:n]; a[n] := n; outreal(1, a[n]) end; p(3) end"
    assert algol.run(text).values == [3]


@pytest.mark.parametrize(
    ("body", "printed"),
    [
        ("leave(s[k])", "2 "),
        ("p(s[k])", "2 "),
        ("p(if k > 1 then s[k] else s[1])", "2 "),
        ("p(s[k + 1])", "1 2 "),
        ("hand(p, s[k])", "2 "),
    ],
)
@pytest.mark.parametrize("heading", ["label l;", "value l; label l;", ""])
def test_a_switch_passes_through_an_unspecified_formal(heading, body, printed):
    outcome = algol.run(f"""begin switch way := left, right;
      procedure leave(l); {heading} goto l;
      procedure hand(p, x); p(x);
      procedure pick(p, s, k); {body};
      pick(leave, way, 2);
      left: outinteger(1, 1); right: outinteger(1, 2) end""")
    assert (outcome.output, outcome.failure) == (printed, None)


@pytest.mark.parametrize("body", ["s[1] := 0", "outreal(1, s[1])", "goto s[1, 1]"])
def test_a_switch_is_still_no_array(body):
    assert "another type" in algol.run(f"begin switch w := l; procedure p(s); {body}; p(w); l: end").failure.kind


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("log", "write ln(x) for the natural logarithm"),
        ("ATAN", "write arctan(x)"),
        ("sqr", "the nearest name is sqrt"),
        ("tolerence", "the nearest name is tolerance"),
        ("otlernace", "the nearest name is tolerance"),
        ("X", "the nearest name is x"),
        ("y", "is not declared"),
        ("gamma", "is not declared"),
        ("matvec", "is not declared"),
    ],
)
def test_a_name_is_offered_only_if_it_is_near(name, ending):
    assert refusal(f"begin real x, tolerance; x := {name}(1) end").endswith(ending)
