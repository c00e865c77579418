"""The fleet's design-point factors, where some still water is a favourable load."""

import numpy as np
import pytest
from equations import FLEET, calibrated

ROWS = FLEET.replace(",,950,", ",95,950,").replace(",,3300,", ",330,3300,").split("\n")
BOTH_MODES = {"containership": {"modes": ["sagging", "hogging"]}}


def test_a_relieving_still_water_moment_is_left_out_of_the_mean(tmp_path):
    result = calibrated(tmp_path, fleet="\n".join(np.array(ROWS)[[0, 3, 6, 7]]), types=BOTH_MODES)
    cases = result.cases
    is_relieved = (cases["type"] == "containership") & (cases["mode"] == "sagging")
    assert (cases["design_point_gamma_sw"][is_relieved] < -1).all()
    loaded = cases[~is_relieved]
    expected = [
        np.average(loaded["design_point_gamma_sw"], weights=loaded["weight"]),
        np.average(cases["design_point_gamma_wv"], weights=cases["weight"]),
    ]
    assert result.factors.loc["design_point", ["gamma_sw", "gamma_wv"]].tolist() == pytest.approx(expected)
    assert any("relieves the mode" in text and "containership in sagging" in text for text in result.warnings)
