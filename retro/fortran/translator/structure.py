"""Deciding which loops and block IFs can become Python's own, and taking the others apart into labels and jumps.

Python cannot jump into a loop, as FORTRAN does on returning from a DO's extended range. Nor can it nest loops without
limit, or let the body change the course of a `for`.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from ...listings import Position
from .. import syntax
from ..names.symbols import Scope
from ..syntax import BlockIf, Do, Label, Labelled, Statement
from .branches import Negation, with_branches

MOST_NESTED_LOOPS = 5  # each takes two of the twenty blocks that Python can nest
MOST_ARMS = 50  # since Python nests each `elif` in the one before
FIRST_MADE_LABEL = 100_000

Path = tuple[Do, ...]  # the loops around a statement


@dataclass(eq=False)
class LoopStart(Statement):
    """The start of a DO that has been taken apart."""

    control: syntax.LoopControl
    after: Label


@dataclass(eq=False)
class LoopEnd(Statement):
    control: syntax.LoopControl
    top: Label


class Structure:
    """The control flow of one unit."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.formats = scope.unit.formats
        self.made_labels = count(FIRST_MADE_LABEL)
        self.entry_labels: dict[syntax.Entry, int] = {}
        statements = list(statements_in(scope.body, ()))
        self.assigned = [statement.label for statement, _ in statements if isinstance(statement, syntax.Assign)]
        paths = {statement.number: path for statement, path in statements if isinstance(statement, Labelled)}
        for label in self.assigned:
            if label.number not in paths and label.number not in self.formats:
                raise self.missing(label)
        self.jumps_to: Counter[int] = Counter()  # by label
        self.open_loops: set[Do] = set()
        for statement, path in statements:
            for label in self.targets_of(statement):
                if label.number not in paths:
                    raise self.missing(label)
                self.jumps_to[label.number] += 1
                self.open_loops.update(loop for loop in paths[label.number] if loop not in path)
            changed = variable_changed_by(statement)
            self.open_loops.update(loop for loop in path if loop.control.variable.name == changed)
        self.body = self.flattened(scope.body, 0)
        self.has_jumps = any(isinstance(statement, Labelled) for statement, _ in statements_in(self.body, ()))

    @cached_property
    def names_outside_their_loops(self) -> set[str]:
        """The names that are mentioned anywhere but within a `for` of which they are the variable."""
        nodes = list(syntax.walk(self.scope.statement_functions, self.body))
        variables: set[syntax.Node] = set()
        within: set[syntax.Node] = set()
        for loop in nodes:
            if isinstance(loop, Do | syntax.ImpliedDo):
                variable = loop.control.variable
                variables.add(variable)
                inside = syntax.walk(loop.body if isinstance(loop, Do) else loop.items)
                within.update(node for node in inside if isinstance(node, syntax.Name) and node.name == variable.name)
        # An inner loop with the same variable leaves its last value to the rest of the outer.
        accounted_for = variables ^ within
        return {node.name for node in nodes if isinstance(node, syntax.Name) and node not in accounted_for}

    def missing(self, label: Label) -> Exception:
        if label.number in self.formats:
            return label.position.error(
                f"expected the label of an executable statement, but {label.number} is a FORMAT"
            )
        return label.position.error(f"expected a statement labelled {label.number} in this program unit")

    def targets_of(self, statement: Statement) -> list[Label]:
        """Where a simple statement may jump to."""
        match statement:
            case syntax.GoTo():
                return [statement.label]
            case syntax.ComputedGoTo() | syntax.Call():
                return statement.labels
            case syntax.AssignedGoTo():  # compilers did not hold a program to its list
                labels = statement.labels + [label for label in self.assigned if label.number not in self.formats]
                return list({label.number: label for label in labels}.values())
            case syntax.ArithmeticIf():
                return [statement.negative, statement.zero, statement.positive]
            case syntax.InputOutput():
                jumps = [statement.specified("END"), statement.specified("ERR")]
                return [label for label in jumps if isinstance(label, Label)]
        return []

    def flattened(self, body: list[Statement], depth: int) -> list[Statement]:
        """The statements of a body in so many loops. A label is left only if it is jumped to, and never in an IF."""
        flat: list[Statement] = []
        for statement in body:
            match statement:
                case Labelled() if statement.number not in self.jumps_to:
                    pass
                case syntax.Entry():
                    self.entry_labels[statement] = next(self.made_labels)
                    flat.append(Labelled(statement.position, self.entry_labels[statement]))
                case Do() if statement in self.open_loops or depth == MOST_NESTED_LOOPS:
                    flat += self.loop_apart(statement, depth)
                case Do():
                    flat.append(replace(statement, body=self.flattened(statement.body, depth + 1)))
                case syntax.DoWhile():
                    flat += self.while_apart(statement, depth)
                case BlockIf():
                    flat += self.flattened_if(statement, depth)
                case _:
                    flat.append(statement)
        return with_branches(flat, self.jumps_to)

    def new_label(self, position: Position) -> tuple[Label, Labelled]:
        number = next(self.made_labels)
        return Label(position, number), Labelled(position, number)

    def loop_apart(self, loop: Do, depth: int) -> list[Statement]:
        position = loop.position
        top, at_top = self.new_label(position)
        after, at_after = self.new_label(position)
        body = self.flattened(loop.body, depth)
        return [LoopStart(position, loop.control, after), at_top, *body, LoopEnd(position, loop.control, top), at_after]

    def while_apart(self, loop: syntax.DoWhile, depth: int) -> list[Statement]:
        position = loop.position
        top, at_top = self.new_label(position)
        after, at_after = self.new_label(position)
        self.jumps_to[after.number] = 1  # so that the test can become an `if` around the body
        test = syntax.LogicalIf(position, Negation(position, loop.condition), syntax.GoTo(position, after))
        return [at_top, test, *self.flattened(loop.body, depth), syntax.GoTo(position, top), at_after]

    def flattened_if(self, block: BlockIf, depth: int) -> list[Statement]:
        arms = [replace(arm, body=self.flattened(arm.body, depth)) for arm in block.arms]
        has_labels = any(isinstance(statement, Labelled) for arm in arms for statement in arm.body)
        if not has_labels and len(arms) <= MOST_ARMS:
            return [replace(block, arms=arms)]
        end, at_end = self.new_label(block.position)
        tests: list[Statement] = []
        bodies: list[Statement] = []
        for arm in arms:
            start, at_start = self.new_label(arm.position)
            jump = syntax.GoTo(arm.position, start)
            tests.append(syntax.LogicalIf(arm.position, arm.condition, jump) if arm.condition else jump)
            bodies += [syntax.GoTo(arm.position, end), at_start, *arm.body]
        return [*tests, *bodies, at_end]


def statements_in(body: list[Statement], path: Path) -> Iterator[tuple[Statement, Path]]:
    """Every statement in a body, however deep, with the loops around it."""
    for statement in body:
        yield statement, path
        match statement:
            case Do():
                yield from statements_in(statement.body, (*path, statement))
            case syntax.DoWhile():  # which is always taken apart
                yield from statements_in(statement.body, path)
            case BlockIf():
                for arm in statement.arms:
                    yield from statements_in(arm.body, path)
            case syntax.LogicalIf():
                yield statement.statement, path


def variable_changed_by(statement: Statement) -> str | None:
    match statement:
        case syntax.Assignment(target=syntax.Name() as variable) | Do(control=syntax.LoopControl(variable=variable)):
            return variable.name
    return None
