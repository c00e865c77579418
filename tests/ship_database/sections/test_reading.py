import pickle
from dataclasses import replace

import pytest
from helpers import REFERENCE, edited
from openpyxl import Workbook

from calibrate.physics.structure.capacity import capacities
from calibrate.validation import sections as validation
from ship_database.findings import InputError
from ship_database.sections.file_format import section_text
from ship_database.sections.reader import read_section

BOX = (REFERENCE / "box_section.toml").read_text("utf-8")
DOUBLER = '\n[[plates]]\npart = "doubler"\nfrom = [1.0, 0.001]\nto = [3.0, 0.001]\nthickness_mm = 9\nyield_mpa = 235\n'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "from = [-7.2, 0.0]",
            "from = [-7.2, 0.01]",
            r"stiffeners\[1\] \(bottom\).*\[-7.2, 0.01\] is on no plate.*10.0 mm",
        ),
        ("to = [8.0, 0.0]", "to = [-8.0, 0.0]", r"plates\[1\] \(bottom\).*zero length"),
        ("span_m = 3.0", "span_m = 3.0" + DOUBLER, r"\(bottom\): the plate overlaps .*\(doubler\)"),
        ("symmetric = false", "symmetric = true", "overlaps the mirror image"),
        ("to = [8.0, 0.0]", "to = [8000, 0]", r"line 10: plates\[1\].to is \[8000, 0\].*millimetres"),
        ("span_m = 3.0", "span_m = 3000", "span_m is 3000.*millimetres"),
        ("span_m = 3.0", "", "span_m is missing"),
        ("thickness_mm = 15", "thickness_mm = 0.015", "is 0.015.*in metres"),
        ("thickness_mm = 15", "thicknes_mm = 15", 'Did you mean "thickness_mm"'),
        ("thickness_mm = 15", "thickness_mm = 15\ncorrosion_mm = 3", r"corrosion_mm is missing from plates\[2\]"),
        ("thickness_mm = 15", "thickness_mm = 15\ncorrosion_mm = 15", "less than the thickness"),
        ("thickness_mm = 15", "thickness_mm = 15\ncentre = [1, 5]", "same radius"),
        ("thickness_mm = 15", "thickness_mm = 15\ncentre = [0, 0]", "half circle"),
        ("FB 220x14", "FB 0.22x0.014", "sizes in mm"),
        ("FB 220x14", "FB 14x220", "before its thickness"),
        ("FB 220x14", "T 220x14", "expected a profile"),
        ("towards = [0, 1]", "towards = [1, 0]", "points along its plate"),
        ("towards = [0, 1]", "towards = [0, 0]", "direction of the web"),
        ("count = 19", "count = 1", "expected the same point"),
        ("to = [7.2, 0.0]", "to = [-7.2, 0.0]", "0 mm apart"),
        ("from = [-7.2, 12.0]\nto = [7.2, 12.0]", "from = [-7.2, 0.0]\nto = [7.2, 0.0]", "same spot"),
        ("format = 1", "format = 2", "newer hullcal"),
        ("format = 1", "length_m = 100", "block_coefficient is missing"),
    ],
)
def test_faults_are_refused_by_name(read_text, old, new, message):
    with pytest.raises(InputError, match=rf"section\.toml.*{message}"):
        read_text(edited(BOX, (old, new)))


def test_all_faults_of_geometry_come_at_once(read_text):
    with pytest.raises(InputError) as refusal:
        read_text(edited(BOX + DOUBLER, ("towards = [0, -1]", "towards = [0, 0]"), ("[8.0, 11.2]", "[8.1, 11.2]")))
    assert len(refusal.value.problems) == 3


def test_members_within_2_mm_touch_and_a_wider_gap_is_named(read_text):
    assert read_text(edited(BOX, ("to = [-8.0, 12.0]", "to = [-8.0, 11.998]"))).warnings == ()
    (warning,) = read_text(edited(BOX, ("to = [-8.0, 12.0]", "to = [-8.0, 11.99]"))).warnings
    assert "free edge" in warning and "side at [-8, 11.99]" in warning


def test_half_a_section_taken_as_whole_draws_a_warning(read_text, tanker):
    assert "set symmetric to true" in read_text(section_text(replace(tanker, symmetric=False))).warnings[0]


def test_text_reads_back_equal(read_text, box, tanker):
    odd = replace(box.plates[0], part='底 "A"\\', thickness_mm=1 / 0.07, framing="transverse", span_m=0.7)
    for section in (tanker, replace(box, plates=(odd, *box.plates[1:]), origin="Two\nlines")):
        assert read_text(section_text(section)).section == section == pickle.loads(pickle.dumps(section))


def test_the_validated_box_is_the_reference_box(box):
    assert capacities(validation.box()).gross == pytest.approx(capacities(box).gross)


def workbook(path, box, change=lambda book: None):
    book = Workbook()
    book.active.title = "Section"
    book.active.append(["Symmetric", "Span (mm)"])
    book.active.append([False, 3000])
    plates, stiffeners = book.create_sheet("plates"), book.create_sheet("Stiffeners")
    shared = ["Part", "From y (m)", "From z (m)", "To y", "To z", "Yield stress (N/mm²)"]
    plates.append([*shared, "Thickness (mm)"])
    stiffeners.append([*shared, "Count", "Profile", "Towards y", "Towards z"])
    for plate in box.plates:
        plates.append([plate.part, *plate.start, *plate.end, plate.yield_mpa, plate.thickness_mm])
    for run in box.stiffeners:
        stiffeners.append([run.part, *run.start, *run.end, run.yield_mpa, run.count, str(run.profile), *run.towards])
    change(book)
    book.save(path / "box.xlsx")
    return path / "box.xlsx"


def test_a_workbook_gives_the_same_section(tmp_path, box):
    file = read_section(workbook(tmp_path, box))
    assert (file.section, file.warnings) == (box, ())


def test_a_workbook_takes_grades_and_yard_spellings(tmp_path, box):
    def as_in_a_yard(book):
        book["plates"]["F1"] = "Steel grade"
        for sheet in (book["plates"], book["Stiffeners"]):
            for cell in sheet["F"][1:-1]:
                cell.value = {315: "AH32", 235: "A"}[cell.value]
        book["Stiffeners"]["H2"] = "T314x100x10/14"

    file = read_section(workbook(tmp_path, box, as_in_a_yard))
    assert (file.section, file.warnings) == (box, ())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda book: book["plates"].cell(3, 7, "1O"), 'sheet plates, cell G3: thickness is "1O"'),
        (lambda book: book["plates"].cell(2, 4, 8000), r"sheet plates, row 2 \(bottom\): to is .*millimetres"),
        (lambda book: book["Stiffeners"].cell(2, 3, 0.5), r"sheet Stiffeners, row 2 \(bottom\).*on no plate"),
        (lambda book: book["Stiffeners"].cell(2, 7, 18.5), "count is 18.5"),
        (lambda book: book["Stiffeners"].delete_rows(1), "sheet Stiffeners: no row of headings"),
        (lambda book: book["Section"].cell(2, 1, "half"), 'symmetric is "half"'),
        (lambda book: book["Section"].append([True, 3000]), "second row"),
        (lambda book: book.remove(book["Section"]), "span_m is missing"),
        (lambda book: book.remove(book["Stiffeners"]), 'no visible sheet "Stiffeners"'),
    ],
)
def test_faults_in_a_workbook_are_placed(tmp_path, box, change, message):
    with pytest.raises(InputError, match=message):
        read_section(workbook(tmp_path, box, change))
