"""Building the core under a user's own compiler options, and finding it from a zip file."""

import os
import platform
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from helpers import ROOT

from retro.machines.engines import core

pytestmark = [pytest.mark.slow, pytest.mark.skipif(core.engine() != "compiled", reason="the core is not in use")]
COMPILER = sysconfig.get_config_var("CC")
# One machine is enough, and compiles in a fraction of the time.
BUILD = """
import sys, pathlib, hatch_build
from retro.machines import registry
registry.COMPILED = [registry.describe("binary64")]
hatch_build.build_core(pathlib.Path(sys.argv[1]))
"""


def python(*arguments, folder, **variables):
    environment = os.environ | variables
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def build(folder, **variables):
    pytest.importorskip("hatchling")
    pytest.importorskip("setuptools")
    return python("-c", BUILD, folder, folder=ROOT, **variables)


def test_fast_math_options_are_overruled(tmp_path):
    options = "-Ofast -ffast-math -funsafe-math-optimizations -ffinite-math-only -ffp-contract=fast"
    built = build(tmp_path, CC=f"{COMPILER} {options}", CFLAGS=options, LDFLAGS=options)
    assert built.returncode == 0, built.stderr
    script = """
import sys, _retro_core
from retro.machines.registry import machine
least, ctx = sys.float_info.min, machine("binary64")
print(_retro_core.__file__, bool(ctx.core), least / 2 * 2 == least, ctx.mpf(least) / 2 * 2 == least, sep="\\n")
ctx.one / 0
"""
    used = python("-c", script, folder=tmp_path, PYTHONPATH=str(ROOT))
    file, *answers = used.stdout.splitlines()
    assert Path(file).parent == tmp_path and answers == ["True"] * 3
    assert "division by zero" in used.stderr  # the core declines with a NaN, which fast maths would not notice


def test_no_core_is_built_by_a_compiler_that_insists_on_fast_math(tmp_path):
    wrapper = tmp_path / "cc"
    wrapper.write_text(f'#!/bin/sh\nexec {COMPILER} "$@" -ffast-math\n')
    wrapper.chmod(0o755)
    built = build(tmp_path, CC=str(wrapper))
    assert built.returncode and "needs IEEE arithmetic" in built.stderr and not list(tmp_path.glob("*.so"))


@pytest.mark.skipif(platform.machine() != "x86_64" or "gcc" not in COMPILER, reason="the file is GCC's, for x86")
def test_a_core_that_would_zero_subnormals_is_not_kept(tmp_path):
    startup = subprocess.check_output([*COMPILER.split(), "-print-file-name=crtfastmath.o"], text=True).strip()
    built = build(tmp_path, LDFLAGS=startup)
    assert built.returncode and "arithmetic of the whole process" in built.stderr and not list(tmp_path.glob("*.so"))


@pytest.mark.parametrize(
    "bytecode_only, reason", [(False, ""), (True, "the compiled core cannot be checked, as its sources are missing")]
)
def test_from_a_zip_file_the_core_is_used_if_its_sources_are_there(tmp_path, bytecode_only, reason):
    archive = tmp_path / "library.zip"
    with zipfile.PyZipFile(archive, "w") as bundle:
        if bytecode_only:
            bundle.writepy(ROOT / "retro")
        else:
            for file in (ROOT / "retro").rglob("*.*"):
                if file.suffix != ".pyc":
                    bundle.write(file, file.relative_to(ROOT))
    script = """
import retro
from retro.machines.engines import core
print(retro.__file__, retro.kdf9.sqrt(9) == 3, core.find()[1], sep="\\n")
"""
    path = os.pathsep.join([str(archive), str(Path(core.find()[0].__file__).parent)])
    shown = python("-c", script, folder=tmp_path, PYTHONPATH=path)
    assert shown.returncode == 0, shown.stderr
    file, *answers = shown.stdout.splitlines()
    assert file.startswith(str(archive)) and answers == ["True", reason]
