"""The installations whose ALGOL is known, each as its spellings and its procedures. docs/installations.md has the same.

To add one, write a `ProcedureSet` in `library`, and a row here. `reading` recognises which a listing was written for.
"""

from dataclasses import dataclass
from functools import cached_property

from .dialects import REPORT, WHETSTONE, Dialect
from .forms import TENS, Spellings
from .library.cdc import CdcProcedures
from .library.functions import StandardFunctions
from .library.kdf9 import Kdf9Procedures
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

    @property
    def procedure_sets(self) -> tuple[type[ProcedureSet], ...]:
        """All that a listing may call. Where two have a procedure of one name, the later hides the earlier."""
        return (*COMMON_PROCEDURES, *self.procedures)

    @cached_property
    def signatures(self) -> dict[str, Signature]:
        """The signature of every procedure that a listing may call, by name."""
        return {name: signature for members in self.procedure_sets for name, signature in members.signatures().items()}


# What follows the " that opens a plain string, such as "2 roots", which can only be a parameter.
REST_OF_STRING = r'(?:\\.|[^"\\])*+"\s*+[,)]'

GENERIC = Installation(name="generic")
KDF9 = Installation(name="kdf9", dialect=WHETSTONE)
CDC = Installation(
    name="cdc",
    spellings=Spellings(
        before_operand={"^": "¬"},
        after_operand={"!": "∨", "..": ":", "..=": ":="},
        keywords=("code", "eop"),
        ten=rf'{TENS}|#|"(?!{REST_OF_STRING})',
    ),
    procedures=(CdcProcedures,),
)
