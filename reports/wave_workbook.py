"""The workbook of a wave analysis."""

from reports.common_sheets import add_provenance, add_warnings
from reports.tables import Table
from reports.wave_tables import WAVE_HEADINGS, WaveReport, moment_table, sea_state_table
from reports.workbook import Book


def wave_workbook(report: WaveReport) -> bytes:
    book = Book(report.title)
    summary = book.sheet("Summary", report.title, one_page=True)
    summary.table(moment_table(report))
    summary.gap()
    for note in report.notes:
        summary.text(note)
    summary.gap()
    summary.table(sea_state_table(report))
    summary.gap()

    stations = "Generated stations and masses" if report.is_generated else "Stations, with the masses as balanced"
    for name, title, note, frame in (
        ("Long term", "The moment at each probability of exceedance", "", report.curves),
        (
            "Headings",
            "Where the 1e-8 moment's waves come from",
            "180° is head sea; both sides together.",
            report.headings,
        ),
        ("RAO", "Transfer function amidships", "Per metre of wave amplitude; 180° is head sea.", report.rao),
        ("Stations", stations, "Positions are forward of amidships.", report.stations),
    ):
        if not frame.empty:
            sheet = book.sheet(name, title, f"{report.basis} {note}".strip())
            sheet.table(Table(frame, headings=WAVE_HEADINGS), is_main=True)
    add_provenance(book, report.provenance)
    add_warnings(book, summary, report.warnings)
    return book.to_bytes()
