"""The installations whose ALGOL is known, each as its spellings and its procedures. The docs have the same.

To add one, write a `ProcedureSet` in `library`, and a row here. `reading` recognises a listing's.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from .dialects import REPORT, WHETSTONE, Dialect
from .forms import DOUBLE_QUOTE, QUOTE, TAPE, TENS, UNDERLINED, Form, Spellings
from .library.cdc import CdcProcedures
from .library.electrologica import ElectrologicaProcedures
from .library.elliott import CODE_PROCEDURES, ElliottProcedures
from .library.functions import StandardFunctions
from .library.icl1900 import Icl1900Procedures
from .library.jff import JffProcedures
from .library.kdf9 import OUTPUT_PROCEDURES, Kdf9Procedures
from .library.modified_report import ModifiedReportProcedures
from .library.signatures import ProcedureSet, Signature

# Any listing may call these, unless its installation has a procedure of the same name.
COMMON_PROCEDURES = (StandardFunctions, Kdf9Procedures, ModifiedReportProcedures)
COMMON_SPELLINGS = Spellings()


@dataclass(frozen=True, kw_only=True)
class Installation:
    name: str
    dialect: Dialect = REPORT  # unless the user chooses another
    spellings: Spellings = COMMON_SPELLINGS
    procedures: tuple[type[ProcedureSet], ...] = ()  # its own
    code_procedures: Collection[str] = ()  # those of them that a listing declares, as being in machine code
    allows_then_if: bool = False
    divides_whole_reals: bool = False  # by ÷

    # How it is recognised
    forms: tuple[Form, ...] = ()  # those in which its spellings are used
    title: str = ""  # a regular expression for what may come before the program
    marks: str = ""  # another, for what makes its spellings worth trying when a text does not parse without them
    signs: Collection[str] = ()  # the procedures that point to it, if a text calls them and does not declare them
    has_capitals: bool = True  # in the names of those

    @property
    def procedure_sets(self) -> tuple[type[ProcedureSet], ...]:
        """All that a listing may call. Where two have a procedure of one name, the later hides the earlier."""
        return (*COMMON_PROCEDURES, *self.procedures)

    @cached_property
    def signatures(self) -> dict[str, Signature]:
        """The signature of every procedure that a listing may call, by name."""
        return signatures_of(self.procedure_sets)

    @cached_property
    def own_signatures(self) -> dict[str, Signature]:
        return signatures_of(self.procedures)


def signatures_of(sets: Iterable[type[ProcedureSet]]) -> dict[str, Signature]:
    return {name: signature for members in sets for name, signature in members.signatures().items()}


# What follows the " that opens a plain string, such as "2 roots", which can only be a parameter.
REST_OF_STRING = r'(?:\\.|[^"\\])*+"\s*+[,)]'

GENERIC = Installation(name="generic")
KDF9 = Installation(name="kdf9", dialect=WHETSTONE, signs=OUTPUT_PROCEDURES)
CDC = Installation(
    name="cdc",
    spellings=Spellings(
        before_operand={"^": "¬"},
        after_operand={"!": "∨"},
        keywords=("code", "eop"),
        trailer="eop",
        ten=rf'{TENS}|#|"(?!{REST_OF_STRING})',
    ),
    procedures=(CdcProcedures,),
    forms=(DOUBLE_QUOTE,),
    signs=("output", "outlist", "outcharacter"),
)
ICL1900 = Installation(
    name="icl1900",
    spellings=Spellings(after_operand={"#": "≠"}, ten=f"{TENS}|&", trailer="finish"),
    procedures=(Icl1900Procedures,),
    forms=(QUOTE,),
    title=r"\s*+'PROGRAM'\s*+\([^();]*+\)\s*+;?",
    marks="[#&]",
    signs=Icl1900Procedures.signatures(),
)
ELECTROLOGICA = Installation(
    name="electrologica",
    spellings=Spellings(
        after_operand={"|=": "≠", "|∧": "↑", "|^": "↑", "_¬": "⊃"},
        quotes={"|<": "|>"},
        bar_ends_tape=False,
    ),
    procedures=(ElectrologicaProcedures,),
    allows_then_if=True,
    divides_whole_reals=True,
    forms=(UNDERLINED, TAPE),
    marks=r"\|[=∧^<]|_¬",
    signs=ElectrologicaProcedures.signatures(),
)
ELLIOTT = Installation(
    name="elliott",
    spellings=Spellings(
        keywords=("print", "read", "code", "algol"),
        ten=rf"{TENS}|#|❿|\?",
        quotes={"'": "`", "£": "?"},
        tape_marks=r"(?i)<! *+(?:halt(?: code)?|h|r) *+!>",  # a halt code, or blank tape
        has_one_case=True,
        has_captions=True,
    ),
    procedures=(ElliottProcedures,),
    forms=(DOUBLE_QUOTE,),
    title=r'[^;"]*+;(?=\s*+"(?:BEGIN|COMMENT)")',
    marks='(?i)"PRINT"|"READ"|"ALGOL"|❿',
    code_procedures=CODE_PROCEDURES,
)
JFF = Installation(name="jff", procedures=(JffProcedures,), signs=JffProcedures.signatures(), has_capitals=False)
INSTALLATIONS = (GENERIC, KDF9, CDC, ELECTROLOGICA, ICL1900, ELLIOTT, JFF)


def usual_for(form: Form) -> Installation:
    """The installation in whose spellings a form is read first. CDC's change no text that runs without them."""
    return CDC if form is DOUBLE_QUOTE else GENERIC
