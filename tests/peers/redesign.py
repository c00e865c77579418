"""What a calibration and a check both report: indices by case, the governing check, and new scantlings."""

import re

from peers.box import Box, box_document
from peers.cases import on_case
from workbook_columns import near

INDEX = 1e-3
"""The peer's capacities of the box are good to about 1e-4, which moves an index by half of this."""
MOMENT = 2e-4


def index_columns(cases, capacity, beta="β"):
    """Of cases at the capacity that the function gives for each."""

    def in_condition(name):
        return lambda c: c.member.points(capacity(c))[name].beta if name in c.member.conditions else None

    names = dict.fromkeys(name for case in cases for name in case.member.conditions)
    return {
        "Target β": [case.target for case in cases],
        **{f"β {name}": near(on_case(cases, in_condition(name)), INDEX) for name in names},
        beta: near(on_case(cases, lambda c: c.beta(capacity(c))), INDEX),
        "β − target": near(on_case(cases, lambda c: c.target and c.beta(capacity(c)) - c.target), INDEX),
    }


def with_new_section(cases, ship):
    """Only that ship has an index."""
    return near(on_case(cases, lambda c: c.beta(c.existing(ship)) if c.key[0] == ship["name"] else None), INDEX)


def scantling_tables(ship, section, required):
    """`ship` is built as the new `section`, and `required` is the net capacity that the rule asks in each mode."""
    before, after = Box().elastic, Box(section).elastic
    net = Box(section, net=True).elastic
    modulus = 0.9 * 1e-6 * ship.size() * (0.86 + 0.7)
    utilisations = [need / ship[f"mu_{m[:3]}_mnm"] / ship.left(m, "corroded") for m, need in required.items()]
    utilisations += [0.78 * modulus / min(net["deck"], net["keel"]), 0.03 * 130 * modulus / net["inertia"]]
    total = max(ship.still_water(mode) + 1.05 * ship.wave(mode) for mode in ("sagging", "hogging"))
    utilisations.append(total / 190 / min(net["deck"], net["keel"]))  # in the side, which is of mild steel

    def thickness(document, row):
        members = document["plates" if row["Member"] == "plating" else "stiffeners"]
        member = next(member for member in members if member["part"] == row["Part"])
        return member.get("thickness_mm") or float(re.findall(r"[\d.]+", member["profile"])[1])

    # Each member's change in t/m: 16 m of plating, or 19 longitudinals with the girth of their web and flange.
    widths = {("bottom", "plating"): 16, ("deck", "plating"): 16}
    widths |= {("bottom", "longitudinals"): 19 * 0.4, ("deck", "longitudinals"): 19 * 0.22}
    rows = [({"Part": part, "Member": member}, width) for (part, member), width in widths.items()]
    changes = [7.85e-3 * width * (thickness(section, row) - thickness(box_document(), row)) for row, width in rows]

    return {
        "Steel": {
            "Steel added (t/m)": near(sum(max(change, 0) for change in changes), 1e-6),
            "Steel saved (t/m)": near(sum(max(-change, 0) for change in changes), 1e-6),
            "Rule length (m)": [130],
            "Steel before (t/m)": before["tonnes"],
            "Steel after (t/m)": after["tonnes"],
            "Change in steel": after["tonnes"] / before["tonnes"] - 1,
            "M_U sagging, as built (MN·m)": near(ship["mu_sag_mnm"], rel=MOMENT),
            "M_U hogging, as built (MN·m)": near(ship["mu_hog_mnm"], rel=MOMENT),
            "Utilisation": near(max(utilisations), rel=MOMENT),
            "Least plating allowed (mm)": round(2 * 130**0.5) / 2,
        },
        "Thicknesses": {"Change (mm)": lambda row: thickness(section, row) - thickness(box_document(), row)},
    }
