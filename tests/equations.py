"""What the tests of users' own equations share."""

import tomllib

import tomli_w
from helpers import REFERENCE

import calibrate

STANDARD = "gamma_r * (gamma_sw * M_sw + gamma_wv * M_wv)"
FLEET = (REFERENCE / "fleet.csv").read_text("utf-8")


def free(start, lower, upper, step=0.05):
    return {"start": start, "bounds": [lower, upper], "step": step}


LOAD_FACTORS = {"gamma_sw": free(1.0, 0.5, 2.5), "gamma_wv": free(1.2, 0.5, 2.5)}


def with_column(name, values, fleet=FLEET):
    return "\n".join(f"{row},{value}" for row, value in zip(fleet.split("\n"), [name, *values], strict=False))


def campaign_file(folder, equation=None, coefficients=None, fleet=FLEET, **tables):
    """The reference campaign with this equation, and with whole tables replaced."""
    document = tomllib.loads((REFERENCE / "campaign.toml").read_text("utf-8"))
    if equation or coefficients:
        given = {"equation": equation, "coefficients": coefficients}
        document |= {"rule": {key: value for key, value in given.items() if value}, "factors": {}}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "fleet.csv").write_text(fleet, "utf-8")
    (folder / "campaign.toml").write_text(tomli_w.dumps(document | tables), "utf-8")
    return folder / "campaign.toml"


def calibrated(*arguments, **tables):
    return calibrate.run_campaign(calibrate.load_campaign(campaign_file(*arguments, **tables)))
