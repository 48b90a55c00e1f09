"""Builds the compiled core into the wheel. If that fails, the package installs without it.

`python hatch_build.py DIR` builds it alone, with the environment's CC and CFLAGS, and does not forgive a failure.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension

ROOT = Path(__file__).resolve().parent


def build_core(folder: Path) -> Path:
    sys.path.insert(0, str(ROOT))
    from retro.machines.engines import c_source, core
    from retro.machines.registry import COMPILED

    folder.mkdir(parents=True, exist_ok=True)
    (folder / "rules.h").write_text(c_source.rules_header(COMPILED), encoding="ascii")
    source = Path(core.__file__).with_suffix(".c")
    flags = ["-O2", "-g0", "-fno-fast-math", "-fno-math-errno", "-Wall", "-Wextra"]
    extension = Extension(core.MODULE, [str(source)], [str(folder)], libraries=["m"], extra_compile_args=flags)
    command: Any = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    command.force = True
    command.ensure_finalized()
    command.run()
    return Path(command.get_ext_fullpath(core.MODULE))


class CoreHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        try:
            built = build_core(Path(self.scratch.name))
        except Exception as error:  # no compiler, no Python headers, or no 128-bit integers
            print(f"retro will run in pure Python, since its core did not compile: {error}", file=sys.stderr)
            return
        build_data["force_include"][str(built)] = built.name
        build_data.update(pure_python=False, infer_tag=True)


if __name__ == "__main__":
    print(build_core(Path(sys.argv[1])))
