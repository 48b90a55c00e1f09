"""What a release offers to programs: its names, their arguments, and each command's flags, JSON keys and CSV columns.

The tests describe today's code with these functions, and compare that with what was recorded from each release:

    cd A_CHECKOUT_OF_THE_RELEASE && PYTHONPATH=. python PATH/TO/interface.py FOLDER
"""

import contextlib
import csv
import dataclasses
import enum
import importlib
import inspect
import io
import json
import pkgutil
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import retro
from retro.__main__ import main

RELEASED = Path(__file__).parent / "data" / "released"
# What the docs show and no __all__ lists. A colon ends the module, where more than one name follows it.
SHOWN_IN_DOCS = [
    "retro.algol.program.translated",
    "retro.divergence.count_operations",
    "retro.divergence.first_difference",
    "retro.fortran.program.translated",
    "retro.machines.faults.MachineOverflow",
    "retro.tracefile.read",
    "retro:cdc3300.mpf.context",
    "retro:kdf9.array",
    "retro:kdf9.inf",
    "retro:kdf9.literal",
    "retro:kdf9.mpf.context",
    "retro:kdf9.octal",
    "retro:kdf9.one.context.exp",
    "retro:kdf9.sqrt",
]
MODULES_WITH_ALL = ["retro.views.export"]  # besides the packages
STUDIES = ["study s-choice", "study fingerprint", "study digits", "study methods"]
COMMANDS = ["compare", "solve", "algol", "fortran", "diff", "machines", "traces", "benchmark", *STUDIES]
# Between them, these print every kind of JSON and write every kind of CSV file.
CALLS = [
    "compare case9 --trace --csv figures.csv",
    "compare case2 --source sen1972 --trace",
    "compare examples/recurrence.toml --trace",
    "compare --list",
    "solve x^2-2 --x0 1 --trace",
    "solve x^2=1e-8 --x0 1",
    "solve x^2-1 --x0 3 --method deflation",
    "solve x^3-x=g --parameter g --g -6 --gl 6 --x0 -2 --trace",
    "algol examples/recurrence.a60",
    "algol fails.a60",
    "diff case9 kdf9 p39-nearest-even --operations",
    "diff examples/recurrence.a60 kdf9 binary64 --operations",
    "machines",
    "machines kdf9 0.7",
    "traces show traces/sen1972/case2-broyden.jsonl",
    "traces check",
    "study s-choice --problem case9 --machine kdf9 --members 1 --controls --jobs 1 --out study",
    "study fingerprint case9 --bits 39 --members 2 --jobs 1",
    "study digits case9 --members 2 --jobs 1",
    "study methods --problem case9 --method newton,method1 --jobs 1 --out methods",
    "benchmark replays",
    "compare examples/update.toml --trace",
    "solve x^2 --x0 0",
    "solve x^2-2 --derivatives 2*x --x0 1 --method newton --trace",
    "solve x^2-2 --x0 1 --method newton,method1 --machine kdf9,ibm360",
    "algol calls.a60 --library root.a60",
    "algol examples/recurrence.a60 --show-python",
    "fortran examples/wobble.f",
    "fortran calls.f root.f",
    "fortran examples/wobble.f --show-python",
    "diff examples/wobble.f ibm360 binary32 --operations",
    "diff traces/sen1972/case2-broyden.jsonl traces/sen1972/case2-newton.jsonl",
    "machines ibm360 0.1",
    "study fingerprint third.toml --bits 24 --members 2 --jobs 1",
    "study digits third.toml --members 2 --jobs 1",
]
# What those calls read, besides the examples and the traces. Each `calls` fails inside its `root`.
FILES = {
    "fails.a60": "begin output(30, 1); output(30, sqrt(-1)) end",
    "calls.a60": "begin outreal(1, root(-1)) end",
    "root.a60": "real procedure root(x); value x; real x; root := sqrt(x);",
    "calls.f": "      PRINT *, ROOT(-1.)\n      END\n",
    "root.f": "      FUNCTION ROOT(X)\n      ROOT = SQRT(X)\n      END\n",
    "third.f": "      PRINT *, 1./3, 1D0/3\n      END\n",
    "third.toml": 'format = 1\nprogram = "third.f"\nruns = [{ published = ["0.3333333", "0.33333333333333"] }]\n',
}


def printed_by(call):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main(shlex.split(call))
    return output.getvalue()


def flags_of(command):
    """The flags that the command's help lists, each at the head of its line."""
    lines = re.findall(r"^  (-\S.*?)(?:  |$)", printed_by(f"{command} --help"), re.MULTILINE)
    return sorted({flag for line in lines for flag in re.findall(r"--[\w-]+", line)})


def key_paths(value, path=""):
    """Every key of a JSON value, as a path such as runs[].details.error."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}".lstrip(".")
            yield from key_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")


def outputs_of(call):
    """The JSON keys that a call prints, and the columns of each CSV file that it writes."""
    project = Path(retro.__file__).parent.parent
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in ("examples", "traces"):
            shutil.copytree(project / name, name)
        for name, text in FILES.items():
            Path(name).write_text(text)
        keys = sorted(set(key_paths(json.loads(printed_by(f"{call} --json")))))
        columns = {path.as_posix(): next(csv.reader(path.read_text().splitlines())) for path in Path().rglob("*.csv")}
    return {"keys": keys, "columns": columns}


def find(path):
    if ":" in path:
        return pkgutil.resolve_name(path)
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def public_names():
    """Those of the first release, those that an __all__ lists, and those that the docs show."""
    names = set(SHOWN_IN_DOCS)
    for line in (RELEASED / "names.txt").read_text().splitlines():
        module, *own = line.replace(":", "").split()
        names.update(f"{module}.{name}" for name in own)
    project = Path(retro.__file__).parent.parent
    paths = [*project.glob("retro/**/__init__.py"), *project.glob("algol_ports/**/__init__.py")]
    packages = [".".join(path.parent.relative_to(project).parts) for path in paths]
    for module in packages + MODULES_WITH_ALL:
        names.update(f"{module}.{name}" for name in vars(importlib.import_module(module)).get("__all__", ()))
    return sorted(names)


def arguments_of(value):
    """As "a b=? * c=?": the names in order, and which may be left out. None for what takes no arguments of ours."""
    if not inspect.isfunction(value) and not inspect.isclass(value):
        return None
    if isinstance(value, enum.EnumType):  # its arguments are Python's own, and vary with the version
        return None
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # an exception, or another class with no __init__ of its own
        return None
    words = []
    for each in parameters:
        if each.kind in (each.VAR_POSITIONAL, each.KEYWORD_ONLY) and "*" not in words:
            words.append("*")
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            words.append(each.name if each.default is each.empty else f"{each.name}=?")
    return " ".join(words)


def members_of(value):
    """A class's public methods, properties and fields, less what it inherits from other libraries."""
    if not inspect.isclass(value):
        return {}
    own = [base for base in value.__mro__ if base.__module__.startswith(("retro", "algol_ports"))]
    members = {name: arguments_of(getattr(value, name)) for base in own for name in vars(base) if name[0] != "_"}
    if dataclasses.is_dataclass(value):
        members |= {field.name: None for field in dataclasses.fields(value)}
    return dict(sorted(members.items()))


def describe(path):
    return {"": arguments_of(find(path)), **members_of(find(path))}


def record(folder):
    def write(name, entries):  # one entry to a line
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        Path(folder, name).write_text("{\n" + ",\n".join(lines) + "\n}\n")

    write("names.json", {path: describe(path) for path in public_names()})
    write("flags.json", {command: flags_of(command) for command in COMMANDS})
    write("outputs.json", {call: outputs_of(call) for call in CALLS})


if __name__ == "__main__":
    record(sys.argv[1])
