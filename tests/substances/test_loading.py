"""CoolProp is loaded without superancillaries, and a script that imports it afterwards cannot tell."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from lregui.substances import library

SCRIPT = """
import os
from lregui.substances import library
core = library.coolprop()
published = library.critical_point("Oxygen")
assert core.AbstractState("HEOS", "Oxygen").T_critical() == published[0]
assert not any("COOLPROP" in name for name in os.environ)

# Reading every fluid again takes seconds, so the list is cut to one.
whole = core.get_global_param_string
core.get_global_param_string = lambda key: "Oxygen" if key == "FluidsList" else whole(key)
from CoolProp.CoolProp import AbstractState, OVERWRITE_FLUIDS, get_config_bool
import CoolProp
AbstractState("HEOS", "Oxygen").update_QT_pure_superanc(0, 150)
assert not get_config_bool(OVERWRITE_FLUIDS) and "Water" in CoolProp.__fluids__
assert max(abs(a / b - 1) for a, b in zip(library.critical_point("Oxygen"), published)) < 1e-12
"""


@pytest.mark.skipif(not library._separable_core(), reason="an older CoolProp is loaded whole")
def test_a_script_that_imports_coolprop_later_gets_its_superancillaries():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, cwd=Path(__file__).parents[2])
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_only_the_notice_is_kept_off_the_output(capfd):
    with library._muted():
        os.write(1, b"before\nCoolProp: superancillaries have been disabled\nafter\n")
    assert capfd.readouterr().out == "before\nafter\n"
