"""Reading the printout that a problem file names in place of a list of published figures."""

import re

from ..listings.ranges import lines_at
from ..machines import machine
from ..printouts.matching import Matching
from ..printouts.writing import writing_of
from ..support.errors import InputError
from .cases import Printed
from .listings import ListingRecipe
from .printed_listing import check_same_program, printout_for
from .printout_figures import InPrintout, RunPrintout
from .problemfile_figures import MAX_FIGURES
from .problemfile_listings import NamedFiles, program_files
from .problemfile_toml import TomlTable, get
from .quantities import WRITTEN

FILE_NAME = re.compile(r".*\.[A-Za-z]{3,}(:[-0-9]+)?")  # as no spelling of a figure is


def names_printout(table: TomlTable) -> bool:
    """The key `printed` is another name for `published`, so that may name a printout too."""
    published = table.get("published")
    return "printout" in table or (isinstance(published, str) and bool(FILE_NAME.fullmatch(published)))


def read_printout(table: TomlTable, recipe: ListingRecipe, machine_name: str, files: NamedFiles) -> list[Printed]:
    """The printout's figures. A run on the case's machine tells those from the numbers in its headings."""
    if "printout" in table and "published" in table:
        raise InputError("a printout takes the place of published, so give only one of them")
    where = get(table, "printout" if "printout" in table else "published", str, "").replace("\\", "/")
    listings = program_files(table, files)
    printout = printout_for(
        recipe.listing, lines_at(where, listings[0], files.folder), [file.text for file in listings]
    )
    writing = writing_of(recipe.listing, machine(machine_name), recipe.data, recipe.max_steps)
    matching = Matching(writing, printout)
    check_same_program([matching], recipe.listing, machine_name)
    numerals = sorted([*matching.written_for, *matching.missed])
    if len(numerals) > MAX_FIGURES:
        raise InputError(f"a run may have at most {MAX_FIGURES:,} figures; retro compare with --printed takes more")
    own = RunPrintout(printout, writing.reader, writing.has_carriage_control)
    return [
        Printed(
            run=recipe.name,
            quantity=WRITTEN,
            text=numeral.plain,
            fitted=get(table, "fitted", bool, False),
            place=number,
            own_label=printout.label_of(numeral),
            in_printout=InPrintout(own, numeral),
        )
        for number, numeral in enumerate(numerals, 1)
    ]
