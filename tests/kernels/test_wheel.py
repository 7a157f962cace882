"""The wheel of `make wheel`, outside the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from support import ROOT, lbandit, tables, write

PINS = """
import json, sys, pinning
pins = [pin for pin in pinning.read_pins() if "compile" not in str(pin["changes"])]
found = [pinning.measured(pin["game"], pin["changes"])["regrets"] for pin in pins]
print(json.dumps([found, "numba" in sys.modules, sys.modules["lbandit_cli"].__file__]))
"""
STEP = """
import sys
import lbandit_cli as lb
learner = lb.make_learner({"kind": "ogd", "step": 0.5}, 1, 10)
learner.act(), learner.observe([1.0])
print(learner.act()[0], "numba" in sys.modules)
"""
OTHER_LLVMLITE = "import llvmlite; llvmlite.__version__ += '.1'"
OLDEST_PROCESSOR = """
import llvmlite.binding as llvm
llvm.get_host_cpu_name = lambda: "generic"
llvm.get_host_cpu_features = lambda: llvm.targets.FeatureMap()
"""


def python(code, *paths, **env):
    env = os.environ | env | {"PYTHONPATH": os.pathsep.join(map(str, (*paths, ROOT / "tests")))}
    return subprocess.check_output([sys.executable, "-P", "-c", code], env=env, text=True)


def test_its_ir_gives_the_same_bits_without_numba_and_is_left_where_it_does_not_fit():
    subprocess.run([sys.executable, ROOT / "scripts/build_wheel.py", "dist"], check=True)
    assert not list((ROOT / "lbandit_cli").rglob("*.bc"))
    (wheel,) = Path("dist").iterdir()
    zipfile.ZipFile(wheel).extractall(site := Path("site").resolve())

    compiled, _, _ = json.loads(python(PINS))
    for processor in ("", OLDEST_PROCESSOR):
        found, has_numba, origin = json.loads(python(processor + PINS, site, LBANDIT_CACHE_DIR="a"))
        assert (found, has_numba) == (compiled, False)
        assert origin.startswith(str(site))

    env = {"PYTHONPATH": str(site), "LBANDIT_CACHE_DIR": "b"}
    lbandit("init", env=env)
    flags = ["run", "switching.yaml", "--set", "horizon=1000", "--no-plot", "--out"]
    assert "Compiling" not in lbandit(*flags, "from_ir", env=env).stderr
    lbandit(*flags, "compiled")
    assert tables("from_ir") == tables("compiled")

    assert python(OTHER_LLVMLITE + STEP, site, LBANDIT_CACHE_DIR="c").split() == ["-0.5", "True"]
    helper = site / "lbandit_cli/kernels/language/vectors.py"
    write(helper, helper.read_text().replace("out[0] += factor", "out[0] += 0.5 * factor"))
    assert python(STEP, site, LBANDIT_CACHE_DIR="a").split() == ["-0.25", "True"]
