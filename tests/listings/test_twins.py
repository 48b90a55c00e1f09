"""The core's arrays, counter and integer check beside their twins in Python, and both beside plain arithmetic."""

import gc
import sys
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from retro.listings import Failure, counting
from retro.listings.elements import Elements, PlainElements, address_of


class Hooks:
    """Records what is handed to Python."""

    def fetch(self, subscripts):
        return "fetch", subscripts

    def store(self, subscripts, value):
        self.stored = subscripts, value

    def check_address(self):
        self.checked = True


class Quick(Hooks, Elements):
    pass


class Plain(Hooks, PlainElements):
    pass


class PlainSteps(counting.PlainCounter):
    __init__, allow, taken, run_out = (vars(counting.Steps)[name] for name in ("__init__", "allow", "taken", "run_out"))


VIEWS = pytest.mark.parametrize("View", [Quick, Plain])
COUNTERS = pytest.mark.parametrize("Steps", [counting.Steps, PlainSteps])
SMALL = st.integers(-3, 6)
HUGE = st.sampled_from([2**31, -(2**31) - 1, 2**62, 2**64, -(10**30)])


@VIEWS
@given(shape=st.lists(st.integers(1, 3), min_size=1, max_size=4), lower=SMALL, offset=st.integers(0, 3), data=st.data())
def test_an_element_is_where_numpy_has_it_in_fortrans_order(View, shape, lower, offset, data):
    numbers = np.arange(np.prod(shape)).reshape(shape, order="F")
    block = [None] * offset + list(range(numbers.size))
    view = View(int).bind((block, offset), *((lower, lower + size - 1) for size in shape))
    place = tuple(data.draw(st.integers(0, size - 1)) for size in shape)
    subscripts = tuple(lower + k for k in place)
    assert view[subscripts] == numbers[place] and view.at(*subscripts) == (block, offset + numbers[place])
    view[subscripts] = "other"
    assert block[offset + numbers[place]] == "other" and view[subscripts] == ("fetch", subscripts)


@VIEWS
def test_get_and_put_do_as_subscripting_does(View):
    block = [10, 11, 12, "other"]
    view = View(int).bind(block, 2, 2)
    assert [view.get(1, 2), view.get(2, 2), view.get(2, 3)] == [12, ("fetch", (2, 2)), ("fetch", (2, 3))]
    view.put(2, 1, 7)
    view.put(2**64, 1, 8)
    assert block == [10, 7, 12, "other"] and view.stored == ((2**64, 1), 8)


@given(
    bounds=st.lists(SMALL | st.tuples(SMALL, SMALL), min_size=1, max_size=3),
    options=st.tuples(st.sampled_from([None, int]), st.integers(1, 2), st.booleans(), st.booleans()),
    offset=SMALL | HUGE,
    data=st.data(),
)
def test_the_twins_agree_in_and_out_of_range(bounds, options, offset, data):
    subscripts = tuple(data.draw(SMALL | SMALL | HUGE) for _ in bounds)
    seen = []
    for View in (Quick, Plain):
        block = [0, 1, 2.5, None, 4, 5, 6, 7]
        view = View(*options).bind((block, offset), *bounds)
        address, value = view.at(*subscripts), view[subscripts]
        view[subscripts] = "new"
        seen.append((address, value, vars(view)))
    is_moderate = all(abs(number) < 9 for number in (offset, *subscripts))
    assert seen[0] == seen[1] if is_moderate else seen[0][0][1] == seen[1][0][1]


@VIEWS
def test_a_variable_and_the_ways_to_give_an_address(View):
    block = [1, 2]
    second = View(int).bind((block, 1))
    second.value = 7
    assert (block, View(int).bind(block).value, vars(second)) == ([1, 7], 1, {})
    assert address_of(Quick().bind((block, 1))) == (block, 1) and View(int).bind(Quick().bind((block, 1))).value == 7
    for offset in (-1, 2, 2**70):
        assert View(int).bind((block, offset)).checked
    assert View(int).bind("no block").value == ("fetch", ()) and View(int)[1] == ("fetch", (1,))


@VIEWS
def test_a_block_that_shrinks_is_not_read_past_its_end(View):
    block = [1, 2, 3]
    view = View().bind(block, 3)
    block.clear()
    assert view[3] == ("fetch", (3,))


def test_a_view_is_freed_and_keeps_no_references():
    block, value = [None], object()
    counts = sys.getrefcount(block), sys.getrefcount(value)
    view = Quick()
    for _ in range(100):
        view.bind(block, 1)[1] = value
        view.at(1), view[1], view[2]
    block[0] = view  # a cycle
    assert sys.getrefcount(value) == counts[1] and sys.getrefcount(block) == counts[0] + 1
    alive = weakref.ref(view)
    del view, block
    gc.collect()
    assert alive() is None


@COUNTERS
@given(start=st.integers(-9, 9), limit=st.integers(-9, 9), step=st.integers(-4, 4).filter(bool))
def test_a_loop_has_the_values_of_a_while_loop(Steps, start, limit, step):
    values, value = [], start
    while (limit - value) * step >= 0:
        values.append(value)
        value += step
    steps = Steps()
    rounds = steps.rounds(start, limit, step)
    assert (list(rounds), rounds.stop, steps.taken) == (values, value, len(values))
    assert list(steps.one_round_or_more(start, limit, step)) == (values or [start])


@COUNTERS
def test_the_last_step_is_allowed_and_the_next_fails(Steps):
    steps = Steps()
    steps.allow(10)
    steps.charge(4)
    assert steps.tick() and list(steps.rounds(1, 4)) == [1, 2, 3, 4] and steps.taken == 10
    for spend in (steps.tick, lambda: steps.charge(0), lambda: list(steps.rounds(1, 1))):
        with pytest.raises(Failure, match="too many steps"):
            spend()


@pytest.mark.parametrize("ranged", [counting.ranged, counting.plain_ranged])
def test_an_integer_out_of_range_goes_to_python(ranged):
    check, converted = ranged(5, str), ranged(5, str, float)
    assert [check(n) for n in (-6, -5, 5, 6, 2**64)] == ["-6", -5, 5, "6", str(2**64)]
    assert (repr(converted(5)), converted(6), ranged(-1, str)(0)) == ("5.0", "6", "0")
