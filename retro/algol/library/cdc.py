"""The procedures of CDC's ALGOL 60."""

from .signatures import ProcedureSet


class CdcProcedures(ProcedureSet):
    pass
