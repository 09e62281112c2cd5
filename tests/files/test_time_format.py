import pytest

from lregui.files.workbook.cells import time_format


@pytest.mark.parametrize(
    ("times", "decimals"),
    [([0, 8e-6, 1.6e-5, 20.0], 6), ([0, 10.0, 10.0001, 20.0], 4), ([0, 1.5, 1.5 + 1e-13, 2.5], 3)],
)
def test_a_runs_moments_print_apart(times, decimals):
    assert time_format(times) == "#,##0." + "0" * decimals
