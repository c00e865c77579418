"""The tables of settings fail when they should."""

import pytest
from setting_effects import Gives, Lowers, PinnedBy, Raises, Trial, settings_of, together, unaccounted


def test_settings_are_found_in_optional_tables_lists_and_tables_of_names():
    found = settings_of("campaign")
    assert {"ageing.surveys.interval_years", "waves.speeds.*.knots", "types.*.conditions.*.still_water.std"} <= found
    assert not {"ageing", "ageing.surveys", "uncertainty.capacity.cov"} & found


def test_a_setting_without_a_line_and_a_line_without_a_setting_are_named():
    table = [Raises("kept", 1, "result"), Raises("gone", 1, "result")]
    assert unaccounted({"kept", "new"}, table) == ["new has no line", "gone is no setting"]


@pytest.mark.parametrize(
    "line",
    [
        Raises("ignored", 2, "result"),
        Lowers("ignored", 2, "result"),
        Gives("ignored", 2, "result", 1.0),
        Gives("ignored", 2, "result", lambda given: given("ignored", 1.0)),
        together("result", lambda given: given("used"), {"ignored": 2, "used": 3})[0],
        PinnedBy("ignored", "test_that_is_not_there"),
    ],
)
def test_a_setting_without_effect_fails(line):
    with pytest.raises(AssertionError):
        line.verify(Trial({"used": 1.0}, lambda given: {"result": given("used")}))
