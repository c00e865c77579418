"""A tanker with a section, in a campaign with quick loads."""

import shutil

import pytest
from helpers import ROOT

from ship_database.sections.reader import read_section

_SECTION = ROOT / "examples" / "tanker_section.toml"
_FLEET = (
    "name,type,length_m,breadth_m,block_coefficient,msw_sag_mnm,msw_hog_mnm,mu_sag_mnm,mu_hog_mnm,corroded_ratio,section\n"
    "Aframax,tanker,234,40,0.82,2120,2830,9500,10210,0.85,section.toml\n"
    "Bare,tanker,234,40,0.82,2120,2830,9500,10210,0.85,\n"
)


@pytest.fixture(scope="session")
def section():
    return read_section(_SECTION).section


@pytest.fixture
def folder(tmp_path):
    shutil.copy(_SECTION, tmp_path / "section.toml")
    (tmp_path / "fleet.csv").write_text(_FLEET, "utf-8")
    (tmp_path / "campaign.toml").write_text('fleet = "fleet.csv"\n', "utf-8")
    return tmp_path


@pytest.fixture
def hull_file(folder):
    def write(text, ship="Aframax", table=None):
        if table:
            (folder / "table.csv").write_text(table, "utf-8")
        head = f'kind = "hull_girder"\ncampaign = "campaign.toml"\nship = "{ship}"\n'
        (folder / "life.toml").write_text(head + text, "utf-8")
        return folder / "life.toml"

    return write
