"""`retro compare LISTING --printed FILE`: the part of that command which takes a listing and its printout."""

from .listing_options import chosen_listing
from .listing_targets import chosen_printout, require_listing
from .listings.progress import progress_shown
from .replay.printed_listing import PrintoutReplay, compare_printout
from .support import command
from .support.errors import InputError
from .support.files import check_outputs
from .views import export, terminal
from .views.marked_text import side_by_side_section
from .views.printouts import printout_json, printout_sections
from .views.replay_data import csv_of_figures

FOR_CASES = ("list", "source", "trace", "plot", "save_traces")  # the options that need a case or a problem file


def compare_listing(arguments: command.Arguments) -> int:
    require_listing(arguments.targets)
    for option in FOR_CASES:
        if getattr(arguments, option):
            flag = f"--{option.replace('_', '-')}"
            raise InputError(f"{flag} does not go with --printed; a problem file can name the printout, and takes it")
    outputs = [arguments.html, arguments.csv, arguments.markdown]
    chosen = chosen_listing(arguments.targets, arguments)
    printout = chosen_printout(arguments.targets, arguments.printed, chosen.program)
    check_outputs(*(path for path in outputs if path != command.STANDARD_OUTPUT))
    for note in chosen.program.notes_for(chosen.data):
        command.report(note)
    machines = command.names_in(arguments.machine)
    with progress_shown():
        replay = compare_printout(
            chosen.program, printout, machines, data=chosen.data, max_steps=chosen.max_steps, seed=arguments.seed
        )
    warnings = [warning for name in replay.machines for warning in replay.matchings[name].writing.outcome.warnings]
    for warning in dict.fromkeys([*chosen.warnings, *warnings]):
        command.report(f"warning: {warning}")

    write_files(replay, arguments)
    if arguments.json:
        command.print_json(**printout_json(replay))
    elif command.STANDARD_OUTPUT not in outputs:
        terminal.show(*printout_sections(replay)[: 1 if any(outputs) else None])
    return 1 if arguments.strict and not all(map(replay.is_reproduced, replay.machines)) else 0


def write_files(replay: PrintoutReplay, arguments: command.Arguments) -> None:
    if arguments.html:
        beside = [side_by_side_section(replay.matchings[name], name) for name in replay.machines]
        page = export.html_page("A listing and its printout", [*printout_sections(replay), *beside])
        command.write_or_print(arguments.html, page)
    if arguments.markdown:
        command.write_or_print(arguments.markdown, export.markdown(printout_sections(replay)))
    if arguments.csv:
        command.write_or_print(arguments.csv, csv_of_figures(replay.figures))
