import pytest

from calibrate.jobs.section.damage_file import DamageDocument
from rules.collapse.discretisation import divide
from rules.collapse.properties import outline_of
from ship_database.findings import Findings

COLLISION = {"penetration_over_b": 0.06, "height_over_d": 0.6, "centre_over_d": 0.7}
GROUNDING = {"breadth_over_b": 0.6, "height_over_d": 0.1, "centre_over_b": 0.0}


@pytest.fixture(scope="module")
def outline(tanker):
    """40 m by 20 m."""
    return outline_of(divide(tanker))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"box": {"y_m": [0.3, 0.5], "z_m": [0, 0.1]}}, "not in fractions"),
        ({"box": {"y_m": [0, 2], "z_m": [-12, 12]}}, "y and z swapped"),
        ({"box": {"y_m": [0, 2.5], "z_m": [8, 20]}}, "neither a side nor the bottom"),
        ({"collision": COLLISION | {"penetration_over_b": 0.8}}, "not metres or per cent"),
        ({"collision": COLLISION | {"centre_over_d": 1.0}}, "middle of the damage"),
        ({"grounding": GROUNDING | {"height_over_d": 1.0}}, "not metres or per cent"),
        ({"grounding": GROUNDING | {"centre_over_b": 0.5}}, "centreline is at 0"),
        ({"box": {"y_m": [12, 20], "z_m": [0, 6]}}, None),
        ({"box": {"y_m": [17, 100], "z_m": [8, 100]}}, None),
        ({"collision": COLLISION}, None),
        ({"grounding": GROUNDING}, None),
    ],
)
def test_slips_in_a_damage_are_queried(outline, damage, message):
    findings = Findings()
    DamageDocument.model_validate(damage).boxes(outline, findings)
    assert [message in warning for warning in findings.warnings] == ([True] if message else [])
