"""A small campaign in which no two columns agree by chance, and its ships."""

import csv
import tomllib
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import tomli_w
from helpers import REFERENCE
from peers.box import Box, box_document
from workbook_columns import near

MODES = ("sagging", "hogging")
GAMMA_R = 1.1
BIAS, SHAPE, PERIOD = 1.1, 0.95, 8.5
SLAMMING, THERMAL = (0.08, 0.02), (0.05, 0.015)
"""The mean and standard deviation, of containerships only."""

_FLEET = """\
name,type,length_m,breadth_m,depth_m,draught_m,block_coefficient,waterplane_coefficient,bow_flare_coefficient,\
msw_sag_mnm,msw_hog_mnm,msw_full_load_mnm,mu_sag_mnm,mu_hog_mnm,corroded_ratio,corroded_ratio_sag,corroded_ratio_hog,\
collision_ratio_sag,collision_ratio_hog,grounding_ratio_sag,grounding_ratio_hog,weight
Box,tanker,130,16,12,8.2,0.86,,,170,300,,950,1150,,0.84,0.88,0.91,0.95,0.93,0.85,1
Aframax,tanker,230,40,20,14,0.83,,,1900,,1750,8246,9600,,0.87,0.9,0.56,0.92,0.9,0.72,2
Feeder,containership,167,27.5,14.3,10.5,0.68,0.81,1.4,,950,,,2900,0.92,,,,,,,1.5
Panamax,containership,281.6,32.25,21.4,13.5,0.7,0.85,1.6,,2300,,,9100,0.94,,,,,,,0.5
"""
FLEET_KEYS = {
    "Rule length (m)": "length_m",
    "Breadth (m)": "breadth_m",
    "Depth (m)": "depth_m",
    "Draught (m)": "draught_m",
    "Block coefficient": "block_coefficient",
    "Waterplane coefficient": "waterplane_coefficient",
    "Bow flare coefficient": "bow_flare_coefficient",
    "M_sw full load (MN·m)": "msw_full_load_mnm",
    "Corroded ratio": "corroded_ratio",
    "Weight": "weight",
    **{f"M_sw {mode} (MN·m)": f"msw_{mode[:3]}_mnm" for mode in MODES},
    **{f"M_U {mode}, as built (MN·m)": f"mu_{mode[:3]}_mnm" for mode in MODES},
    **{f"Corroded ratio, {mode}": f"corroded_ratio_{mode[:3]}" for mode in MODES},
    **{f"Left after {a}, {mode}": f"{a}_ratio_{mode[:3]}" for a in ("collision", "grounding") for mode in MODES},
}
DAMAGE = {
    "collision": {"target": 4e-2, "state": "as_built", "modes": ["sagging"], "conditions": ["full load"]},
    "grounding": {
        "target": 3e-2,
        "state": "corroded",
        "modes": list(MODES),
        "conditions": ["full load", "ballast"],
        "loss": {"distribution": "exponential", "mean": 0.025},
        "k_us": {"distribution": "normal", "mean": 0.9, "std": 0.15},
        "k_uw": 0.8,
        "frequency": 6e-3,
        "loss_of_integrity": 0.3,
    },
}
AFTER = {  # The collision has the documented defaults.
    "collision": {"loss": 0.03453, "k_us": (0.76, 0.55), "k_uw": 0.85, "breaches": 5.89e-3 * 0.203, "c_na": 1.1},
    "grounding": {"loss": 0.025, "k_us": (0.9, 0.15), "k_uw": 0.8, "breaches": 6e-3 * 0.3, "c_na": 1.0},
}


def campaign_document():
    document = tomllib.loads((REFERENCE / "campaign.toml").read_text("utf-8"))
    document["waves"] |= {"bias": BIAS, "shape": SHAPE, "period_s": PERIOD}
    del document["types"]["tanker"]["conditions"][2:]
    document["types"]["tanker"]["conditions"][1] |= {"time_fraction": 0.45, "voyages_per_year": 6.5}
    for name, (mean, std) in {"slamming": SLAMMING, "thermal": THERMAL}.items():
        document["types"]["containership"][name] = {"distribution": "normal", "mean": mean, "std": std}
    return document


TYPES = campaign_document()["types"]
CONDITIONS = {condition["name"]: condition for kind in TYPES.values() for condition in kind["conditions"]}


@dataclass(frozen=True)
class Ship:
    items: tuple

    @cached_property
    def values(self):
        return dict(self.items)

    def __getitem__(self, key):
        return self.values[key]

    def changed(self, **values):
        return Ship(tuple((self.values | values).items()))

    def built_as(self, section):
        gross, net = Box(section), Box(section, net=True)
        moments = {mode[:3]: (gross.ultimate(mode), net.ultimate(mode)) for mode in MODES}
        return self.changed(
            **{f"mu_{mode}_mnm": whole for mode, (whole, _) in moments.items()},
            **{f"corroded_ratio_{mode}": left / whole for mode, (whole, left) in moments.items()},
        )

    def size(self):
        """C L² B of UR S11, for lengths up to 300 m."""
        return (10.75 - (3 - self["length_m"] / 100) ** 1.5) * self["length_m"] ** 2 * self["breadth_m"]

    def wave(self, mode, book=None):
        book, block = book or TYPES[self["type"]]["loads"], self["block_coefficient"]
        if book == "s11a":
            assert mode == "hogging"
            length, waterplane = self["length_m"], self["waterplane_coefficient"]
            parameter = 1 - 1.5 * (1 - np.sqrt(length / (315 * waterplane**-1.3))) ** 2.2
            linear = 1.5e-3 * 0.85 * length**3 * parameter * waterplane * (self["breadth_m"] / length) ** 0.8
            return linear * min(1.1, 0.3 * block / waterplane * np.sqrt(self["draught_m"]))
        sagging = (0.19 * 0.58 if book == "csr" else 0.11) * (block + 0.7)
        return 1e-3 * self.size() * (sagging if mode == "sagging" else 0.19 * block)

    def still_water(self, mode):
        least = 0.171e-3 * self.size() * (self["block_coefficient"] + 0.7) - self.wave(mode, "csr")
        return self[f"msw_{mode[:3]}_mnm"] or least * (0.85 if mode == "sagging" else 1)

    def left(self, mode, state):
        return 1 if state == "as_built" else self[f"corroded_ratio_{mode[:3]}"] or self["corroded_ratio"]

    def voyage(self, mode, condition):
        """The mean, positive towards the mode, and the standard deviation."""
        law = CONDITIONS[condition]["still_water"]
        permissible = self.still_water("hogging" if law["mean"] >= 0 else "sagging")
        return law["mean"] * permissible * (1 if mode == "hogging" else -1), law["std"] * permissible


def read_ships(text):
    def typed(key, value):
        return value if key in ("name", "type") else float(value) if value else None

    keys = ["name", "type", *FLEET_KEYS.values()]
    rows = csv.DictReader(text.splitlines())
    return {row["name"]: Ship(tuple((key, typed(key, row.get(key))) for key in keys)) for row in rows}


SHIPS = read_ships(_FLEET)


@cache
def ships_with_section():
    return SHIPS | {"Box": SHIPS["Box"].built_as(box_document())}


def write_campaign(folder, with_section=False, with_damage=False, document=None, **settings):
    """With its section, the box takes its capacities and corroded ratios from that."""
    rows = [ship.values | {"section": None} for ship in SHIPS.values()]
    if with_section:
        rows[0] |= dict.fromkeys(["mu_sag_mnm", "mu_hog_mnm", "corroded_ratio_sag", "corroded_ratio_hog"])
        rows[0]["section"] = "box.toml"
        (folder / "box.toml").write_text(tomli_w.dumps(box_document()), "utf-8")
    with (folder / "fleet.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    if with_damage:
        settings["damage"] = {"states": [{"accident": name, **state} for name, state in DAMAGE.items()]}
        settings["damage_factors"] = {"gamma_r": 1.05, "bounds": [0.2, 2.5]}
    (folder / "campaign.toml").write_text(tomli_w.dumps((document or campaign_document()) | settings), "utf-8")
    return folder / "campaign.toml"


def fleet_columns(ships, rel=1e-9):
    columns = {heading: [ship[key] for ship in ships.values()] for heading, key in FLEET_KEYS.items()}
    return {heading: near(values, rel=rel) for heading, values in columns.items() if any(values)}
