"""Imports run one way, as docs/contributing.md draws them. Those inside functions and for type checking count too."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from helpers import ROOT

# From the top. A module may import its own layer and those below. Anything not listed is a command, or retired.py.
LAYERS = [
    ["views"],
    ["studies"],
    ["solving"],
    ["replay"],
    ["tracefile", "divergence", "published", "languages", "printouts"],
    ["algol", "fortran", "expressions", "problems"],
    ["listings"],
    ["machines"],
    ["machines.numbers"],
    ["machines.engines"],
    ["machines.hardware"],
    ["machines.faults", "machines.decimals"],
    ["support", "moved"],
]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("retro", "algol_ports")
    for path in (ROOT / package).rglob("*.py")
}


def imports(module):
    package = ".".join(FILES[module].parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" if f"{base}.{alias.name}" in FILES else base for alias in node.names)


# The package's own __init__ loads lazily, so taking its version number depends on nothing.
GRAPH = {module: set(imports(module)) - {"retro"} for module in FILES if module != "retro"}


def inside(module, package):
    return f"{module}.".startswith(f"{package}.")


def depth(module):
    found = [i for i, names in enumerate(LAYERS) for name in names if inside(module, f"retro.{name}")]
    return -1 if module.endswith("__main__") else max(found, default=-1)


def edges(start, *ends):
    return [(a, b) for a in GRAPH for b in GRAPH[a] if inside(a, start) and any(inside(b, end) for end in ends)]


def test_imports_run_downwards():
    assert [(a, b) for a, b in edges("retro", "retro") if b not in FILES or depth(b) < depth(a)] == []


def test_there_is_no_circle():
    assert set(TopologicalSorter(GRAPH).static_order()) >= set(GRAPH)


def test_the_ports_the_machines_and_the_rules_stand_apart():
    assert edges("algol_ports", "retro") + edges("retro.machines", "algol_ports") == []
    assert edges("retro.machines.hardware", "mpmath", "numpy") == []
