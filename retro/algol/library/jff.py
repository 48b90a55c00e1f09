"""The two procedures that jff-algol adds to the Modified Report's. Their parameter is a channel, and not a count."""

from .plain import PlainProcedures
from .signatures import INTEGER, standard


class JffProcedures(PlainProcedures):
    @standard(INTEGER)
    def newline(self, channel: int) -> None:
        self.put("\n")

    @standard(INTEGER)
    def space(self, channel: int) -> None:
        self.put(" ")
