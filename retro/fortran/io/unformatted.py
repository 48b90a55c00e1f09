"""READ and WRITE with no format. A record keeps the items of storage themselves, so no machine loses a bit."""

from ..kinds import BYTES_IN_UNIT, Type
from ..runtime.storage import Block, Datum
from .errors import TransferError
from .limits import CHARACTERS_IN_STEP, STEPS_FOR_ITEM
from .media import Disk, Medium, Unformatted
from .transfers import Reader, TransferState, Writer


class UnformattedWriter(Writer):
    def __init__(self, run: TransferState, medium: Medium) -> None:
        self.run = run
        self.medium = medium
        self.items: Block = []
        self.size = 0

    def put(self, type_: Type, value: Datum) -> None:
        if type_ is Type.CHARACTER:
            items, size = value, len(value)
        else:
            items = self.run.storage.items_of(type_, value)
            size = BYTES_IN_UNIT * len(items)
        self.run.steps.charge(STEPS_FOR_ITEM + size // CHARACTERS_IN_STEP)
        self.size += size
        self.run.space.check(self.size)
        self.items += items

    def finish(self) -> None:
        self.medium.write(Unformatted(self.items, self.size))


class UnformattedReader(Reader):
    def __init__(self, run: TransferState, medium: Medium) -> None:
        self.run = run
        self.medium = medium
        record = medium.read()
        if isinstance(record, str):
            detail = f"{medium.whereabouts} is text, but is read with no format"
            raise TransferError("wrong kind of record", detail=detail)
        self.record = record
        self.offset = 0  # in items
        self.size = 0  # what has been read, in bytes

    def get(self, type_: Type, current: Datum) -> Datum:
        is_text = type_ is Type.CHARACTER
        count = len(current) if is_text else type_.units
        self.run.steps.charge(STEPS_FOR_ITEM + count)
        start = self.offset
        self.offset += count
        self.size += count if is_text else BYTES_IN_UNIT * count
        items = self.record.items[start : self.offset]
        for item in items:
            if isinstance(item, str) != is_text:
                written = "numbers" if is_text else "CHARACTER"
                detail = f"the item is {type_}, but at this point {self.medium.whereabouts} has {written}"
                raise TransferError("wrong kind of record", detail=detail)
        if len(items) < count:
            return self.beyond_end(type_, count)
        return "".join(items) if is_text else self.run.storage.value_at(type_, self.record.items, start)

    def beyond_end(self, type_: Type, count: int) -> Datum:
        """The value of an item that was not written. A direct-access record is filled out with zeros."""
        if not isinstance(self.medium, Disk) or self.size > self.medium.record_length:
            detail = f"{self.medium.whereabouts} has {self.record.size:,} bytes, but the list asks for more"
            raise TransferError("record too short", detail=detail)
        if type_ is Type.CHARACTER:
            return "\0" * count
        return self.run.storage.value_at(type_, [None] * count, 0)

    def finish(self) -> None:
        pass
