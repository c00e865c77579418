"""`hullcal validate`, and the page that is its output."""

from helpers import ROOT, hullcal

from calibrate import validation
from calibrate.validation.rows import Row
from reports.validation.page import validation_page


def test_every_published_case_agrees_and_the_page_is_current():
    table = validation.validation_table()
    assert table[~table["passes"]].to_dict("records") == []
    assert (ROOT / "docs" / "validation.md").read_text("utf-8").strip() == validation_page(table)
    assert table.dropna(subset="corrected")["note"].ne("").all()


def test_a_difference_exits_1(monkeypatch):
    class Source:
        @staticmethod
        def rows():
            return [Row("A paper", "index", 3.0, 3.001, 0.01), Row("A paper", "factor", 1.0, float("nan"), 0.01)]

    monkeypatch.setattr(validation, "_SOURCES", [Source])
    ran = hullcal("validate", "--json")
    assert ran.status == 1
    assert [case["passes"] for case in ran.json["cases"]] == [True, False]
    assert {"source", "quantity", "published", "computed", "tolerance", "note"} <= ran.json["cases"][0].keys()
    assert "DIFFERS" in hullcal("validate").out
