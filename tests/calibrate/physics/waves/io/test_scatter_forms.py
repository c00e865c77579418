"""One scatter diagram, as people keep it."""

import numpy as np
import openpyxl
import pytest
from scipy import special

from calibrate.physics.waves.io.scatter_file import load_scatter, read_scatter
from calibrate.physics.waves.sea import Sea
from calibrate.physics.waves.spectra import unit_spectra
from ship_database.findings import Findings, InputError

HEIGHTS, PERIODS = [0.5, 1.5, 2.5, 3.5, 4.5], [5.5, 6.5, 7.5, 8.5]
COUNTS = np.array(
    [[9000, 7000, 900, 0], [4000, 30000, 20000, 800], [0, 5000, 9000, 3000], [0, 90, 700, 400], [0, 1, 8, 5]]
)
CORNER = "Hs (m) / Tz (s)"


def matrix(corner=CORNER, heights=HEIGHTS, periods=PERIODS, counts=COUNTS):
    return [[corner, *periods], *([height, *line] for height, line in zip(heights, counts.tolist(), strict=True))]


def with_totals(name, rows=None):
    head, *body = rows or matrix()
    totals = [name, *COUNTS.sum(axis=0).tolist(), int(COUNTS.sum())]
    return [[*head, name], *([*row, sum(cell or 0 for cell in row[1:])] for row in body), totals]


def classes(form, middles):
    return [form.format(low=middle - 0.5, high=middle + 0.5, nearly=middle + 0.49) for middle in middles]


def in_classes(form):
    return matrix(heights=classes(form, HEIGHTS), periods=classes(form, PERIODS))


def shifted(middles, step):
    return [middle + step for middle in middles]


STATES = [(hs, tz, int(COUNTS[i, j])) for i, hs in enumerate(HEIGHTS) for j, tz in enumerate(PERIODS) if COUNTS[i, j]]
BLANKS = [[cell or None for cell in row] for row in matrix()]
SAME = {
    "plain": matrix(),
    "ranges": in_classes("{low:g}-{high:g}"),
    "ranges in words": in_classes("{low:.1f} to {high:.1f}"),
    "ranges with a gap": in_classes("{low:.2f} – {nearly:.2f}"),
    "intervals": in_classes("({low:.1f}, {high:.1f}]"),
    "tight intervals": in_classes("[{low:g},{high:g})"),
    "inequalities": matrix(heights=classes("{low:g} < Hs ≤ {high:g}", HEIGHTS)),
    "ranges with units": matrix("Hs/Tz", classes("{low:g}-{high:g} m", HEIGHTS), classes("{low:g}-{high:g}s", PERIODS)),
    "all open below": in_classes("<{high:g}"),
    "open periods": matrix(periods=["<6", "6-7", "7-8", "8+"]),
    "open beside middles": matrix(heights=["< 1", *HEIGHTS[1:]], periods=["under 6", 6.5, 7.5, "≥8"]),
    "named labels": matrix("Hs", periods=[f"Tz={period}" for period in PERIODS]),
    "limits in two columns": [
        ["Hs from", "Hs to", *PERIODS] if index == 0 else [row[0] - 0.5, row[0] + 0.5, *row[1:]]
        for index, row in enumerate(matrix())
    ],
    "limits in two rows": [["Tz from", *shifted(PERIODS, -0.5)], *matrix("Tz to", periods=shifted(PERIODS, 0.5))],
    "totals": with_totals("Sum"),
    "totals without a name": with_totals(None),
    "statistics": [[*row, extra] for row, extra in zip(matrix(), ["Cum. %", 19, 80, 99, 100, 100], strict=True)],
    "pivot": [["Sum of count", "Tz"], *with_totals("Grand Total", [["Hs", *PERIODS], *BLANKS[1:]])],
    "height below the corner": [["Tz (s)", *PERIODS], ["Hs (m)"], *matrix()[1:]],
    "two levels": [["Hs (m)", "Zero-crossing period (s)"], *matrix(None)],
    "title in two cells": [["Lower Bay", "Tz from 1990, Hs below 20 m"], *matrix()],
    "titles and offset": [["Site 4, Hs and Tp"], ["Depth", 120], [], *([None, None, *row] for row in matrix())],
    "transposed": matrix("Tz (s) \\ Hs (m)", PERIODS, HEIGHTS, COUNTS.T),
    "transposed on two levels": [[None, "Significant wave height"], *matrix("Tm02", PERIODS, HEIGHTS, COUNTS.T)],
    "feet": matrix("Hs (ft) / Tz (s)", [height / 0.3048 for height in HEIGHTS]),
    "centimetres": matrix("Hm0 [cm] / T02 [s]", [height * 100 for height in HEIGHTS]),
    "running numbers": [[index - 1 if index else None, *row] for index, row in enumerate(matrix())],
    "zero in the corner": [["Rows: Hs, columns: Tz"], *matrix(0)],
    "no corner": [["Rows: Hs, columns: Tz"], PERIODS, *matrix()[1:]],
    "header below": matrix()[::-1],
    "falling heights": [matrix()[0], *matrix()[:0:-1]],
    "list": [["hs_m", "tz_s", "count"], *STATES],
    "list with units and a total": [["Tz", "Hs", "Occurrences"], ["s", "m", "-"]]
    + [[tz, hs, count] for hs, tz, count in STATES]
    + [["Total", None, 1]],
    "list of limits": [["Hs min", "Hs max", "Tz min", "Tz max", "Probability"]]
    + [[hs - 0.5, hs + 0.5, tz - 0.5, tz + 0.5, count / int(COUNTS.sum())] for hs, tz, count in STATES],
}
SAME["limits in two columns"].insert(0, [None, None, "Tz (s)"])
UPPER = {"heights": shifted(HEIGHTS, 0.5), "periods": shifted(PERIODS, 0.5)}
SAME_AND_SAID = {
    "upper limit of its class": matrix("Hs upper limit (m) / Tz upper limit (s)", **UPPER),
    "as the file says": [["Labels are the upper class limits"], *matrix(**UPPER)],
    "lower limit of its class": matrix(heights=shifted(HEIGHTS, -0.5)),
    "like those of the other axis": matrix("Hs / Tz (upper limits)", **UPPER),
    "was taken at Hs = 4.5 m": matrix(heights=["0-1", "1-2", "2-3", "3-4", ">4"]),
    "last label implies": matrix(heights=[1, 2, 3, 4, ">4"]),
    "no sea is so steep": matrix("Tz / Hs"),
    "taken to run across": matrix(CORNER, PERIODS, HEIGHTS, COUNTS.T),
    "which a title mentions": [["Hindcast of Hs and Tz"], *matrix("Row Labels")],
    "were added together": [["Month", "Hs", "Tz", "N"], *([month, *state] for month in "AB" for state in STATES)],
    "not the sum of their cells": [*matrix(), ["Total", 13000, 52091, 30608, 4205]],
    "were taken as 0": [[cell or "NaN" for cell in row] for row in matrix()],
}


def written(folder, rows, suffix=".csv"):
    path = folder / f"sea{suffix}"
    if suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
        return path
    width = max(map(len, rows))
    lines = (";".join("" if cell is None else str(cell) for cell in [*row, *[None] * width][:width]) for row in rows)
    path.write_text("\n".join(lines), "utf-8")
    return path


def read(path):
    findings = Findings()
    return read_scatter(path, findings)[0], " ".join(findings.warnings)


def assert_is_the_diagram(diagram):
    order = np.argsort(diagram.hs_m)
    assert (diagram.period, sorted(diagram.hs_m)) == ("tz", pytest.approx(HEIGHTS))
    assert diagram.periods_s == pytest.approx(PERIODS)
    assert diagram.probabilities[order] == pytest.approx(COUNTS / COUNTS.sum())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", SAME)
def test_one_diagram_written_in_many_ways(tmp_path, name, suffix):
    diagram, warnings = read(written(tmp_path, SAME[name], suffix))
    assert_is_the_diagram(diagram)
    assert warnings == ""


@pytest.mark.parametrize("message", SAME_AND_SAID)
def test_what_had_to_be_inferred_is_said(tmp_path, message):
    diagram, warnings = read(written(tmp_path, SAME_AND_SAID[message]))
    assert_is_the_diagram(diagram)
    assert message in warnings


def test_columns_lined_up_with_spaces_and_ranges_with_decimal_commas(tmp_path):
    (tmp_path / "sea.txt").write_text("\n".join("".join(f"{cell:>8}" for cell in row) for row in matrix()))
    assert_is_the_diagram(read(tmp_path / "sea.txt")[0])
    (tmp_path / "sea.txt").write_text("Hs Tz count\n" + "\n".join(" ".join(map(str, state)) for state in STATES))
    assert_is_the_diagram(read(tmp_path / "sea.txt")[0])
    rows = [[str(cell).replace(".", ",") for cell in row] for row in in_classes("{low:.1f}-{high:.1f}")]
    assert_is_the_diagram(read(written(tmp_path, rows))[0])


@pytest.mark.parametrize(
    ("name", "kind"),
    [("Te", "t0m1"), ("Tm-1,0", "t0m1"), ("Tm01", "tm01"), ("T1", "tm01"), ("T2", "tz"), ("Peak period", "tp")],
)
def test_the_corner_names_the_period_whatever_the_title_mentions(tmp_path, name, kind):
    for title in (["Hindcast of Hs and Tp"], [None, "Hindcast of Hs and Tz"]):
        assert read(written(tmp_path, [title, *matrix(f"Hs (m) / {name} (s)")]))[0].period == kind


def test_tm01_of_the_pierson_moskowitz_spectrum():
    frequencies, over_tp = np.linspace(0.3, 2, 30), 1 / (1.25**0.25 * special.gamma(0.75))
    by_tp = unit_spectra(frequencies, np.array([10.0]), "tp", 1)
    assert unit_spectra(frequencies, np.array([10 * over_tp]), "tm01", 1) == pytest.approx(by_tp, abs=1e-6)


DOUBTFUL = {
    "look like upper limits": matrix(**UPPER),
    "cut off the rarer storms": matrix(counts=(COUNTS / COUNTS.sum() * 100).round(1)),
    "stops at Hs = 4.5 m": matrix(counts=COUNTS + np.outer([0, 0, 0, 0, 1], [0, 0, 500, 0])),
    "look cumulative": matrix(counts=COUNTS.cumsum(axis=0)),
    "every height occurs equally often": matrix(counts=COUNTS / COUNTS.sum(axis=1, keepdims=True)),
    "add up to 89.9, not 100": [["Occurrence in %"], *matrix(counts=COUNTS / 1000)],
    "half of it": [[cell or "<1" for cell in row] for row in matrix()],
}


@pytest.mark.parametrize("message", DOUBTFUL)
def test_doubts(tmp_path, message):
    assert message in read(written(tmp_path, DOUBTFUL[message]))[1]


def test_short_rows_are_named(tmp_path):
    (tmp_path / "sea.tsv").write_text("\n".join("\t".join(str(cell) for cell in row if cell) for row in matrix()))
    assert "Write 0 in each gap. Concerns: line 2, line 4, line 5, line 6." in read(tmp_path / "sea.tsv")[1]


REFUSED = {
    "does not say which period": [["Hindcast of Hs and Tp"], *matrix("Hs / Tm")],
    "0 to 2 and 1 to 3 overlap": matrix(heights=["0-2", "1-3", "3-4", "4-5", "5-6"]),
    "Excel turns 4-5 into a date": matrix(periods=["05-Jun", "06-Jul", "07-Aug", "08-Sep"]),
    'cell A3: the label is "x"': matrix(heights=[0.5, "x", *HEIGHTS[2:]]),
    'cell E1: the label is "long"': matrix(periods=[*PERIODS[:3], "long"]),
    "given twice": [*matrix(), ["February"], *matrix()],
    "limit of 750,000 cells": [[CORNER, *range(1, 1000)], *([row, *[1] * 999] for row in range(800))],
    "cell B1: the label is empty": matrix(periods=[None, *PERIODS[1:]]),
    'cell A2: the wave height is "n/a"': [["Hs", "Tz", "N"], ["n/a", 5.5, 1], *STATES],
    "how often each sea state occurs": [["Hs", "Tz"], [1.2, 5.6], [1.3, 5.9]],
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(tmp_path, message):
    with pytest.raises(InputError, match=message):
        read(written(tmp_path, REFUSED[message]))


def test_an_uncalculated_formula_is_refused_unless_it_is_a_total(tmp_path):
    assert_is_the_diagram(read(written(tmp_path, [*matrix(), ["Sum", *["=SUM(B2:B6)"] * 4]], ".xlsx"))[0])
    with pytest.raises(InputError, match="cell B7: the occurrence is a formula"):
        read(written(tmp_path, [*matrix(), [5.5, "=B6/2"]], ".xlsx"))


@pytest.mark.parametrize("name", ["shiprel", "iacs-rec34-rev1", "iacs-rec34-rev2"])
def test_bundled_diagrams_draw_no_warning(name):
    findings = Findings()
    load_scatter(Sea(scatter=name), None, findings)
    assert findings.warnings == ()


def read_text(folder, lines):
    (folder / "sea.txt").write_text("\n".join(lines), "utf-8")
    findings = Findings()
    return read_scatter(folder / "sea.txt", findings)[0], " ".join(findings.warnings)


@pytest.mark.parametrize(
    ("headings", "row"),
    [
        ("Hs,Tz,Cumulative probability,Count", "{hs},{tz},0.5,{count}"),
        ("Hs,Tz,Frequency (rad/s),Occurrences", "{hs},{tz},0.8,{count}"),
        ("Hs,Max wave height,Tz,Tp,n", "{hs},{largest},{tz},{tp},{count}"),
        ("H min,H max,Tz,n", "{low},{high},{tz},{count}"),
        ("# Hs Tz count", "{hs:e} {tz:e} {count:e}"),
        ("Hs [m]  Tz [s]  count  Month", "{hs}  {tz}  {count}  1"),
    ],
)
def test_a_list_s_own_columns_are_told_from_others(tmp_path, headings, row):
    lines = [
        row.format(hs=hs, tz=tz, count=count, largest=1.86 * hs, tp=1.4 * tz, low=hs - 0.5, high=hs + 0.5)
        for hs, tz, count in STATES
    ]
    diagram, _ = read_text(tmp_path, [headings, *lines])
    assert (list(diagram.hs_m), list(diagram.periods_s), diagram.period) == (HEIGHTS, PERIODS, "tz")
    assert np.array_equal(diagram.occurrences, COUNTS)


def test_classes_written_with_a_tilde(tmp_path):
    rows = matrix(heights=["~1", "1~2", "2~3", "3~4", "4~"])
    assert list(read_text(tmp_path, [",".join(map(str, row)) for row in rows])[0].hs_m) == HEIGHTS


def test_a_diagram_of_largest_waves_is_queried(tmp_path):
    rows = matrix("Hmax (m) / Tz (s)")
    assert "names the largest wave" in read_text(tmp_path, [",".join(map(str, row)) for row in rows])[1]
