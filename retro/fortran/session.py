"""Running some units of a translation on one machine."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ..listings import Failure, session
from ..listings.cautions import Caution
from ..listings.output import Sink
from ..listings.tracebacks import Frame
from .io import Files
from .io.given import Key
from .kinds import Type
from .runtime.control import Stopped
from .runtime.lengths import Lengths
from .runtime.namespace import Runtime
from .runtime.procedures import FortranProcedure, taking_addresses
from .runtime.storage import Datum
from .runtime.supplied import SUPPLIED, supplied_function
from .skipping import SkippedProcedure
from .translator import Linked, Translation

DEEPEST_CALLS = 50_000  # Python's frames. With no recursion, a program cannot have so many


class Session(session.Session):
    """Linked units, made ready to run. Call `start`, and then any of their functions, within `running`."""

    stopped = Stopped
    errors = (ArithmeticError,)

    def __init__(
        self,
        translation: Translation,
        linked: Linked,
        lengths: Lengths,
        data: str,
        sink: Sink | None,
        on_fault: str = "stop",
        given: Mapping[Key, str] | None = None,
        is_saving: bool = False,
    ) -> None:
        self.translation = translation
        self.linked = linked
        make_files = partial(
            Files,
            data=data,
            sink=sink,
            may_read_back=linked.may_read_back,
            moved_back=linked.moved_back,
            given=given,
            is_saving=is_saving,
        )
        self.runtime = Runtime(lengths, translation.dialect, make_files)
        names = {**self.runtime.names(), **translation.constants}
        literals = {
            name: (literal, lengths.of(type_).ctx)
            for unit in linked.units
            for type_, by_name in unit.literals.items()
            for name, literal in by_name.items()
        }
        super().__init__(translation.source_map, self.runtime.steps, names, literals, DEEPEST_CALLS, on_fault)

    def start(self) -> None:
        """Make the program's COMMON and its subprograms."""
        translation = self.translation
        for area in set().union(*(unit.areas for unit in self.linked.units)) & translation.commons.keys():
            self.globals[translation.commons[area]] = [" " if area.is_character else None] * area.size
        for unit in self.linked.units:
            exec(unit.code, self.globals)
        for name, own in translation.subprograms.items():
            if translation.functions[name] in self.globals:  # its unit is among those that are linked
                call = self.function(name)
                self.runtime.procedures[name] = FortranProcedure(name, call, len(own.dummies), bool(own.result))
        for name in self.linked.supplied:
            self.supply(name)
        for name, result in self.linked.skipped.items():
            procedure = SkippedProcedure(name, result, self.runtime.storage)
            self.runtime.procedures[name] = procedure
            if name in translation.functions:
                self.globals[translation.functions[name]] = procedure.call

    def supply(self, name: str) -> None:
        """Make one of the subprograms that a program gets if it does not define them."""
        count, is_function = SUPPLIED[name].argument_count, bool(SUPPLIED[name].result)
        function = supplied_function(name, self.runtime.lengths)
        call = taking_addresses(function, [Type.INTEGER] * count, self.runtime.storage)
        self.runtime.procedures[name] = FortranProcedure(name, call, count, is_function)
        if name in self.translation.functions:  # it is called, and not only passed
            self.globals[self.translation.functions[name]] = call

    def function(self, name: str) -> Callable[..., Datum]:
        """The Python function of one of the program's subprograms, or of the main program if the name is empty."""
        return self.globals[self.translation.functions[name]]  # type: ignore[return-value]

    def failure_of(self, error: Exception, frames: Sequence[Frame]) -> Failure:
        if isinstance(error, Failure):
            return error
        return Failure(getattr(error, "cause", str(error)), detail=getattr(error, "detail", ""))

    def warnings(self) -> list[str]:
        """All the warnings about these units and their run so far."""
        main_source, lengths = self.source_map.sources[0], self.runtime.lengths
        warnings = [caution.worded(main_source) for caution in self.linked.warnings]
        if lengths.is_double_a_stand_in and self.linked.uses_double:
            single, double = lengths.single.ctx.name, lengths.double.ctx.name
            stand_in = f"DOUBLE PRECISION on {single} is a stand-in of twice the length, {double}"
            warnings.append(f"{stand_in}; --double chooses, or the key double in a problem file")
        for text, position in self.runtime.warnings.items():
            warnings.append(Caution(position, text).worded(main_source) if position else text)
        return warnings + self.faults.warnings()
