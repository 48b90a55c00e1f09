"""Reading files as people save them, and writing them whole or not at all."""

import codecs
import os
import re
import secrets
import shutil
import string
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from .errors import InputError

MEGABYTE = 2**20
# UTF-32 comes first, because its little-endian mark begins as UTF-16's does.
BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
CARD_WIDTH = 80
EBCDIC_TEXT = f" {string.ascii_letters}{string.digits}".encode("cp037")  # what most of any deck is made of
EBCDIC_LINE_END = re.compile("\r?[\n\x85\x8e]|\r")  # once decoded: LF, NL, and ASCII's LF left unconverted
# DOS ended a file with Ctrl-Z. Joining files leaves that, and the next one's byte-order mark, at the edge of a line.
FILE_MARKS = re.compile("^[\x1a\ufeff]+|(?<!\x1a)\x1a++$", re.MULTILINE)
# The files that the running command has read. Outside a command there is no such list.
inputs: ContextVar[list[Path]] = ContextVar("inputs")


@contextmanager
def inputs_protected() -> Iterator[None]:
    """Within this block, no file that has been read can be replaced."""
    token = inputs.set([])
    try:
        yield
    finally:
        inputs.reset(token)


def is_same_file(a: Path, b: Path) -> bool:
    """Whether two paths lead to one file, through links too. A device or a pipe does not count: it holds nothing."""
    try:
        if a.exists():
            return a.is_file() and a.samefile(b)
        return a.resolve() == b.resolve()
    except (OSError, RuntimeError):
        return False


def check_outputs(*paths: str | Path | None) -> None:
    """Refuse outputs that would replace an input, or one another."""
    outputs = [Path(path) for path in paths if path]
    for i, path in enumerate(outputs):
        if any(is_same_file(path, source) for source in inputs.get([])):
            raise InputError(
                f"{path} is an input of this command, and writing there would destroy it; give another name"
            )
        if any(is_same_file(path, earlier) for earlier in outputs[:i]):
            raise InputError(f"two outputs would both be written to {path}; give each its own name")


def read_text(path: str | Path, megabytes: int, otherwise: str | None = None, may_be_ebcdic: bool = False) -> str:
    """The text of a UTF-8 or UTF-16 file, with or without a byte-order mark, with its line ends as \\n.

    Where a kind of file has one legacy encoding, `otherwise` names it. A deck of cards may also be in EBCDIC.
    """
    try:
        with open(path, "rb") as file:
            data = file.read(megabytes * MEGABYTE + 1)
        inputs.get([]).append(Path(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > megabytes * MEGABYTE:
        raise InputError(f"{path} is larger than the limit of {megabytes} MB")
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if may_be_ebcdic and encoding == "utf-8" and is_ebcdic(data):
            return tidied(ebcdic_text(data))
        if otherwise and encoding == "utf-8":
            return tidied(legacy_text(data, otherwise))
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    return tidied(text)


def encoding_of(data: bytes) -> str:
    """The encoding that a byte-order mark names. With none, a zero byte in the first character shows UTF-16."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data[:1] == b"\0":
        return "utf-16-be"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-8"


def is_ebcdic(data: bytes) -> bool:
    """Whether it has none of ASCII's blanks, and is mostly EBCDIC's blanks, letters and digits."""
    others = data.translate(None, delete=EBCDIC_TEXT)
    return b" " not in data and 2 * len(others) < len(data)


def ebcdic_text(data: bytes) -> str:
    """The lines of an EBCDIC file. One that has no line ends within it is a deck of 80-column cards."""
    lines = EBCDIC_LINE_END.split(data.decode("cp037").rstrip("\x1a"))
    if any(lines[1:]):
        return "\n".join(lines)
    deck = lines[0]
    return "".join(f"{deck[start : start + CARD_WIDTH]}\n" for start in range(0, len(deck), CARD_WIDTH))


def legacy_text(data: bytes, encoding: str) -> str:
    if encoding == "latin-1":
        with suppress(UnicodeDecodeError):
            return data.decode("cp1252")  # Windows's superset, which has the printed quotes and dashes
    return data.decode(encoding)


def tidied(text: str) -> str:
    """The text with \\n for its line ends, and without the marks that begin and end a file. No line changes number."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.endswith("\x1a\n"):  # an editor has ended the mark's line, which is no blank card
        text = text.removesuffix("\n")
    return FILE_MARKS.sub("", text) if "\x1a" in text or "\ufeff" in text else text


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    check_outputs(path)
    given = Path(path)
    target = Path(os.path.realpath(given))  # through a link, so that the link survives
    scratch = target.with_name(f".{secrets.token_hex(6)}{given.suffix}")
    try:
        if given.exists() and not given.is_file() and not given.is_dir():  # a device or a pipe
            yield given
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            is_rewrite = target.is_file()
            if is_rewrite:
                scratch.touch(0o600)  # private until it has the old file's permissions
            yield scratch
            if is_rewrite:
                keep_ownership(target, scratch)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        if isinstance(error.filename, str) and Path(error.filename) not in (given, target, scratch, *target.parents):
            raise  # the block failed on some other file, such as a font that it was reading
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def keep_ownership(old: Path, new: Path) -> None:
    """Give a new file the owner, group and permissions of the one that it replaces."""
    with suppress(OSError, AttributeError):  # only its owner or root may do this, and not on Windows
        os.chown(new, old.stat().st_uid, old.stat().st_gid)
    shutil.copymode(old, new)


def write_text(path: str | Path, text: str) -> None:
    """Write a UTF-8 file, whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="")
