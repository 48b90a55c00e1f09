"""Every function of a context can be sent to another process."""

import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import retro

ROOT = Path(__file__).parents[2]
NAMES = ["kdf9", "cdc3300", "ibm360-long", "binary64", "p8-floor", "p24-stochastic", "p113-ceiling", "p512-stochastic"]


def functions_of(ctx):
    return {name: getattr(ctx, name) for name in dir(ctx) if name[0] != "_" and callable(getattr(ctx, name))}


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
@pytest.mark.parametrize("name", ["kdf9", "binary32", "p113-floor"])
def test_every_function_of_a_shared_machine_loads_as_itself(name, protocol):
    functions = functions_of(retro.machine(name))
    assert {"sqrt", "asin", "fadd", "gamma", "lu_solve", "mpf", "matrix"} < set(functions)
    assert pickle.loads(pickle.dumps(functions, protocol)) == functions


@pytest.mark.parametrize("pure_python", ["0", "1"])
def test_every_function_loads_and_runs_in_a_new_process_on_either_engine(pure_python):
    def use(f):
        return [f["sqrt"](2), f["asin"](0.5), f["fdiv"](1, 3), f["mpf"]("0.1"), f["matrix"]([0.1])[0], f["pi"]]

    machines = [retro.machine(name, seed=-7) for name in NAMES]
    sent = [functions_of(ctx) | {"pi": ctx.pi} for ctx in machines]
    program = """
import pickle, sys
for f in pickle.load(sys.stdin.buffer):
    print([f["sqrt"](2), f["asin"](0.5), f["fdiv"](1, 3), f["mpf"]("0.1"), f["matrix"]([0.1])[0], f["pi"]])
"""
    there = subprocess.run(
        [sys.executable, "-c", program],
        input=pickle.dumps(sent),
        capture_output=True,
        cwd=ROOT,
        env=os.environ | {"RETRO_PURE_PYTHON": pure_python},
        check=True,
    )
    assert there.stdout.decode().splitlines() == [str(use(functions)) for functions in sent]


def test_a_pool_of_spawned_processes_maps_functions():
    wide = retro.machine("p113-floor")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for function in (retro.kdf9.sqrt, retro.kdf9.sinh, retro.kdf9.mpf, wide.ln, wide.mpf):
            assert list(pool.map(function, [2, 3])) == [function(2), function(3)]


@pytest.mark.parametrize("name", ["p24-stochastic", "p113-stochastic"])
def test_a_stochastic_function_takes_its_place_in_the_stream_with_it(name):
    ctx = retro.machine(name, seed=3)
    ctx.sqrt(5)
    sqrt = pickle.loads(pickle.dumps(ctx.sqrt))
    assert [sqrt(n) for n in range(50)] == [ctx.sqrt(n) for n in range(50)]


def test_machines_of_one_name_keep_their_own_classes():
    twins = [retro.machine("p24-stochastic", seed=1) for _ in range(2)]
    for ctx in (*twins, retro.kdf9, retro.kdf9.watched(lambda name, operation: operation)):
        assert pickle.loads(pickle.dumps([ctx.mpf, ctx.matrix])) == [ctx.mpf, ctx.matrix]


def test_a_method_of_a_number_loads():
    assert pickle.loads(pickle.dumps(retro.kdf9.mpf(4).sqrt))() == 2
