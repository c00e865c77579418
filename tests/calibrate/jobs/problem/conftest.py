import pytest
import tomli_w
from box_ship import normal

import calibrate


@pytest.fixture
def solve(tmp_path):
    def solve(limit_state, variables=None, sample=False, **more):
        path = tmp_path / "problem.toml"
        variables = variables or {"x1": normal(0, 1), "x2": normal(0, 1)}
        path.write_text(tomli_w.dumps({"limit_state": limit_state, "variables": variables, **more}), "utf-8")
        return calibrate.analyse_problem(calibrate.load_problem(path), sample=sample).to_dict()

    return solve
