"""Builds the compiled core into the wheel. If that fails, the package installs without it.

`python hatch_build.py DIR` builds it alone, with the environment's CC and CFLAGS, and does not forgive a failure.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension

ROOT = Path(__file__).resolve().parent
# These follow the environment's flags, and so overrule them. The linker needs its own: given -Ofast or -ffast-math,
# it adds code that flushes subnormals to zero in every process that loads the core.
COMPILE_FLAGS = ["-O2", "-g0", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-Wall", "-Wextra"]
LINK_FLAGS = ["-O2", "-fno-fast-math", "-fno-unsafe-math-optimizations"]


def spoils_floats(folder: Path, module: str) -> bool:
    """Whether loading the core is seen to change a process's arithmetic. One built for another system is not tried."""
    script = f"import sys; sys.path.insert(0, sys.argv[1]); import {module}; print({module}.WHOLE_FLOATS)"
    trial = subprocess.run([sys.executable, "-I", "-S", "-c", script, str(folder)], capture_output=True)
    return trial.stdout.strip() == b"0"


def build_core(folder: Path) -> Path:
    """Write the rules in C, compile the core in a folder, and return its file."""
    sys.path.insert(0, str(ROOT))
    from retro.machines.engines import c_source, core
    from retro.machines.registry import COMPILED

    folder.mkdir(parents=True, exist_ok=True)
    (folder / "rules.h").write_text(c_source.rules_header(COMPILED), encoding="ascii")
    sources = Path(core.__file__).parent / "c"
    extension = Extension(
        core.MODULE,
        sources=[str(sources / "core.c")],
        include_dirs=[str(sources), str(folder)],
        libraries=["m"],
        extra_compile_args=COMPILE_FLAGS,
        extra_link_args=LINK_FLAGS,
    )
    command: Any = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    command.force = True
    command.ensure_finalized()
    command.run()
    built = Path(command.get_ext_fullpath(core.MODULE))
    if spoils_floats(folder, core.MODULE):
        built.unlink()
        raise RuntimeError("an option in CC, CFLAGS or LDFLAGS would change the arithmetic of the whole process")
    return built


class CoreHook(BuildHookInterface):
    """The step that hatchling runs before it packs the wheel."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        try:
            built = build_core(Path(self.scratch.name))
        except Exception as error:  # no compiler, no Python headers, no 128-bit integers, or unsafe options
            print(f"retro will run in pure Python, since its core did not compile: {error}", file=sys.stderr)
            return
        build_data["force_include"][str(built)] = built.name
        build_data.update(pure_python=False, infer_tag=True)


if __name__ == "__main__":
    print(build_core(Path(sys.argv[1])))
