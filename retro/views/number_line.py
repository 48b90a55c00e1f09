"""A toy format's numbers, drawn on a line."""

from ..machines import Context, Number, decimals
from .document import Section

WIDTH = 76  # columns, from zero to the greatest number
MOST_DRAWN = 128  # positive numbers
MOST_LISTED = 40


def positive_numbers(ctx: Context) -> list[Number]:
    """All of them, or none if they are too many to draw."""
    numbers = [ctx.zero]
    while len(numbers) <= MOST_DRAWN + 1:
        try:
            numbers.append(ctx.nextafter(numbers[-1], float("inf")))
        except ArithmeticError:
            return numbers[1:]
    return []


def exactly(number: Number) -> str:
    return f"{decimals.exact(number.value):f}"


def number_line(numbers: list[Number]) -> list[str]:
    """A tick for each number, or # where several share a column. Zero, the powers of two and the last have labels."""

    def column(number: Number) -> int:
        return round(float(number) / float(numbers[-1]) * WIDTH)

    ticks = ["|", *"-" * WIDTH]
    for number in numbers:
        ticks[column(number)] = "|" if ticks[column(number)] == "-" else "#"
    labels = "0"
    for number in numbers:
        numerator, _ = number.as_integer_ratio()
        text = exactly(number)
        start = min(column(number), WIDTH + 3 - len(text))
        if (numerator.bit_count() == 1 or number == numbers[-1]) and start > len(labels):
            labels = labels.ljust(start) + text
    return ["".join(ticks), labels]


def numbers_section(numbers: list[Number]) -> Section:
    text = f"It has {len(numbers)} positive numbers, as many negative ones, and zero."
    if len(numbers) <= MOST_LISTED:
        text += f" The positive ones are {', '.join(map(exactly, numbers))}."
    return Section("", [text])
