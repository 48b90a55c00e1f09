"""`retro fortran` and `retro algol` with `--machine a,b`: one listing's outputs on several machines, together."""

from collections.abc import Sequence

from .listing_options import ChosenListing
from .listings.console import outcome_for_json, print_notes
from .listings.progress import progress_shown
from .machines import Context
from .printouts.pairing import partners_in
from .printouts.writing import writing_if_possible
from .support import command
from .support.errors import InputError
from .views import terminal
from .views.marked_text import outputs_together

FOR_ONE_MACHINE = ("punch", "save_files", "carriage_control")


def show_together(chosen: ChosenListing, contexts: Sequence[Context], arguments: command.Arguments) -> int:
    """Gives the exit status, which is 1 if any run failed."""
    for option in FOR_ONE_MACHINE:
        if getattr(arguments, option, None):
            raise InputError(f"--{option.replace('_', '-')} goes with one machine, and not with several")
    chosen.program.check_runnable()
    print_notes(chosen.program, chosen.data)
    with progress_shown():
        writings = {
            ctx.name: writing_if_possible(chosen.program, ctx, chosen.data, chosen.max_steps) for ctx in contexts
        }
    outcomes = {name: writing.outcome for name, writing in writings.items()}
    if arguments.json:
        runs = [{"machine": name, **outcome_for_json(outcome)} for name, outcome in outcomes.items()]
        command.print_json(notes=chosen.program.notes_for(chosen.data), runs=runs)
    else:
        first, *others = writings
        partners = {name: partners_in(writings[first].lines, writings[name].lines) for name in others}
        terminal.show_marked(outputs_together(writings, partners), sign="")
        warnings = [warning for outcome in outcomes.values() for warning in outcome.warnings]
        for warning in dict.fromkeys([*chosen.warnings, *warnings]):
            command.report(f"warning: {warning}")
        for name, outcome in outcomes.items():
            if outcome.failure:
                command.report(f"the run on {name} failed: {outcome.failure}. {outcome.failure.advice}".rstrip(". "))
    return 1 if any(outcome.failure for outcome in outcomes.values()) else 0
