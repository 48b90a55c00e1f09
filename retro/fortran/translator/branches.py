"""Finding the IF and ELSE that older FORTRAN had to write as jumps forwards.

        IF (C) GO TO 10                  if not C:
        A                                    A
        GO TO 20             becomes     else:
     10 B                                    B
     20 CONTINUE

That is done wherever no label stands between a jump and its target. A label goes once nothing jumps to it.
"""

from collections import Counter
from dataclasses import dataclass, replace

from .. import syntax
from ..syntax import Arm, BlockIf, Expression, GoTo, Labelled, LogicalIf, Statement

MOST_NESTED_IFS = 10  # so that a long run of jumps to one label does not indent without end


@dataclass(eq=False)
class Negation(Expression):
    condition: Expression


@dataclass(eq=False)
class SignTest(Expression):
    """The test of an arithmetic IF that has only two different labels."""

    value: Expression
    relation: str  # to zero, such as ".LT."


def with_branches(body: list[Statement], jumps_to: Counter[int]) -> list[Statement]:
    """The statements with those jumps made into IFs. `jumps_to` counts the jumps to each label, and is kept true."""
    statements = [statement for statement in body if not isinstance(statement, syntax.Continue)]
    result: list[Statement] = []
    for statement, following in zip(statements, [*statements[1:], None]):
        if isinstance(statement, syntax.ArithmeticIf):
            result += two_way(statement, following, jumps_to)
        elif isinstance(statement, Labelled) and statement.number in jumps_to:
            absorb_jumps(result, statement.number, jumps_to)
            if jumps_to[statement.number]:
                result.append(statement)
        else:
            result.append(statement)
    return result


def two_way(test: syntax.ArithmeticIf, following: Statement | None, jumps_to: Counter[int]) -> list[Statement]:
    """An arithmetic IF as a logical one and a GO TO, if two of its labels are the same."""
    negative, zero, positive = test.negative, test.zero, test.positive
    if zero.number == positive.number:
        relation, taken, otherwise = ".LT.", negative, zero
    elif negative.number == zero.number:
        relation, taken, otherwise = ".GT.", positive, zero
    elif negative.number == positive.number:
        relation, taken, otherwise = ".EQ.", zero, negative
    else:
        return [test]
    jumps_to[otherwise.number] -= 1
    condition: Expression = SignTest(test.position, test.value, relation)
    if isinstance(following, Labelled) and following.number == taken.number:  # so that the GO TO falls through
        condition, taken, otherwise = Negation(test.position, condition), otherwise, taken
    return [LogicalIf(test.position, condition, GoTo(test.position, taken)), GoTo(test.position, otherwise)]


def absorb_jumps(before: list[Statement], label: int, jumps_to: Counter[int]) -> None:
    """Rewrite the statements before a label, from the last back, for as long as there is no other label."""
    for index in reversed(range(len(before))):
        if not jumps_to[label] or isinstance(before[index], Labelled):
            return
        rewritten = without_jump(before, index, label)
        if rewritten is not None:
            before[index:] = rewritten
            jumps_to[label] -= 1


def without_jump(before: list[Statement], index: int, label: int) -> list[Statement] | None:
    """The statements from this index on, if the first jumps over the others to the label and need not."""
    statement = before[index]
    position = statement.position
    match statement:
        case GoTo() if is_jump(statement, label) and index == len(before) - 1:
            return []
        case LogicalIf() if is_jump(statement.statement, label):
            arms = [Arm(position, Negation(position, statement.condition), True, before[index + 1 :])]
        case BlockIf(arms=[Arm(body=[*body, last]) as arm]) if is_jump(last, label):
            arms = [replace(arm, body=body)]
            if skipped := before[index + 1 :]:
                arms.append(Arm(last.position, None, False, skipped))
        case _:
            return None
    block = BlockIf(position, arms)
    return [block] if depth_of_ifs([block]) <= MOST_NESTED_IFS else None


def is_jump(statement: Statement, label: int) -> bool:
    return isinstance(statement, GoTo) and statement.label.number == label


def depth_of_ifs(body: list[Statement]) -> int:
    depths = [1 + depth_of_ifs(arm.body) for block in body if isinstance(block, BlockIf) for arm in block.arms]
    return max(depths, default=0)
