import pytest
from helpers import reference_campaign


@pytest.fixture
def study_file(tmp_path):
    """Writes a study of the reference campaign, which may be edited and given another fleet."""

    def write(text, *replacements, fleet=None):
        reference_campaign(tmp_path / "campaign", *replacements, fleet=fleet)
        path = tmp_path / "study.toml"
        path.write_text(f'format = 1\ncampaign = "campaign/campaign.toml"\n{text}\n', "utf-8")
        return path

    return write
