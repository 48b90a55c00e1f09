"""List the machines, or show how one of them holds a number."""

import sys
from collections.abc import Sequence

from ..moved import keep_old_names
from ..support import command
from ..views import terminal
from ..views.machines import descriptions, engine_section, machine_section, number_fields, number_section
from ..views.number_line import number_line, numbers_section, positive_numbers
from . import machine
from .engines import core
from .inspection import inspect_number

EXAMPLES = """
    kdf9
    kdf9 0.7
    kdf9 0o2015520236314775
    ibm360 0x40199999
    p3-nearest-even-emin=-1-emax=2
"""


def read_arguments(argv: list[str]) -> command.Arguments:
    parser = command.Parser("machines", __doc__, EXAMPLES)
    parser.add_argument("machine", nargs="?", help="a machine's name, or pN-MODE")
    parser.add_argument(
        "number", nargs="*", help="a decimal number, or a word: octal, or hex where the machine wrote it so"
    )
    parser.add_argument("--word", action="store_true", help="read the digits as a word, whatever their number")
    return parser.read(argv)


def list_machines(arguments: command.Arguments) -> None:
    entries = descriptions(arguments.machine)
    numbers = positive_numbers(machine(arguments.machine)) if arguments.machine else []
    if arguments.json:
        listed = {"positive_numbers": list(map(float, numbers))} if numbers else {}
        command.print_json(machines=entries, engine=core.engine(), **listed)
    elif numbers:
        terminal.show(*map(machine_section, entries), numbers_section(numbers))
        print("", *number_line(numbers), sep="\n")
    else:
        terminal.show(*map(machine_section, entries), engine_section())


def show_number(arguments: command.Arguments) -> None:
    held = inspect_number(machine(arguments.machine), " ".join(arguments.number), arguments.word)
    if arguments.json:
        command.print_json(**number_fields(held))
    else:
        terminal.show(number_section(held))


def machines(words: list[str]) -> int:
    arguments = read_arguments(words)
    if arguments.number:
        show_number(arguments)
    else:
        list_machines(arguments)
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(machines, words)


keep_old_names(__name__)

if __name__ == "__main__":
    sys.exit(main())
