import pytest
from helpers import REFERENCE, ROOT, outside

from ship_database.sections.reader import read_section


@pytest.fixture(scope="session")
def box():
    return read_section(REFERENCE / "box_section.toml").section


@pytest.fixture(scope="session")
def tanker():
    return read_section(ROOT / "examples" / "tanker_section.toml").section


@pytest.fixture(scope="session")
def containership():
    return read_section(ROOT / "examples" / "containership_section.toml").section


@pytest.fixture(scope="session")
def vlcc():
    return read_section(outside("vlcc_section.toml")).section


@pytest.fixture
def read_text(tmp_path):
    def read(text):
        (tmp_path / "section.toml").write_text(text, "utf-8")
        return read_section(tmp_path / "section.toml")

    return read
