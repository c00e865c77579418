"""What a rule demands of each ship that was not checked, kept for the verdict and said as warnings."""

from collections.abc import Sequence

import pandas as pd

from rules.books.book import RuleBook
from ship_database.findings import Findings, listed, quoted
from ship_database.fleet.ship import Mode, Ship

_NEVER_CHECKED = "hullcal checks only the ultimate moment amidships"
_ELSEWHERE = "sections away from amidships"


class Unchecked:
    """Whatever is added here is warned of too, so that the two never differ."""

    def __init__(self, rule_title: str, findings: Findings) -> None:
        self._title, self._findings = rule_title, findings
        self._rows: list[tuple[str, Mode | None, str, str]] = []

    def add(self, ship: Ship, what: str, reason: str, mode: Mode | None = None) -> None:
        """`reason` follows "since". Without a mode, it holds for the ship as a whole."""
        self._rows.append((ship.name, mode, what, reason))
        where = f" in {mode}" if mode else ""
        self._findings.warn(f"{self._title}: {what} was NOT checked{where}, since {reason}.", ship.name)

    def add_other_type(self, ship: Ship) -> None:
        reason = f"{self._title} does not cover the type {quoted(ship.type)}"
        self._rows.append((ship.name, None, "all checks (type not covered)", reason))
        self._findings.warn(f"{reason}, so these ships were NOT checked.", ship.name)

    def add_other_demands(self, ship: Ship, book: RuleBook) -> None:
        demands = (*book.other_demands, _ELSEWHERE)
        self._rows += [(ship.name, None, demand, _NEVER_CHECKED) for demand in demands]
        self._findings.warn(
            f"Further demands of {book.title} were NOT checked, since {_NEVER_CHECKED}: {', '.join(demands)}.",
            ship.name,
        )

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(list(dict.fromkeys(self._rows)), columns=["ship", "mode", "what", "reason"], dtype=object)


def unchecked_sentences(unchecked: pd.DataFrame, *, names_every_ship: bool) -> list[str]:
    """One for each group of ships that lack the same checks."""
    by_ship: dict[str, dict[str, list[str]]] = {}
    for ship, mode, what in unchecked[["ship", "mode", "what"]].to_numpy():
        by_ship.setdefault(ship, {}).setdefault(what, []).extend([mode] if mode else [])
    groups: dict[Sequence[str], list[str]] = {}
    for ship, lacking in by_ship.items():
        named = tuple(f"{what} in {' and '.join(modes)}" if modes else what for what, modes in lacking.items())
        groups.setdefault(named, []).append(ship)
    return [
        f"NOT checked for {', '.join(ships) if names_every_ship else listed(ships)}: {'; '.join(lacking)}."
        for lacking, ships in groups.items()
    ]
