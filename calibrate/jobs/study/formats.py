"""Rule formats, from one safety factor to factors of their own for each type and mode."""

from typing import Any

from calibrate.model.campaign_settings import CampaignSettings
from calibrate.model.factor_settings import FACTOR_NAMES, FactorBounds, FactorSettings, Split, SplitKeys
from calibrate.model.settings import RuleSettings

_WIDE = (0.1, 10.0)  # the campaign's bounds are for a γ_R that shares the margin with load factors


def rule_formats(settings: CampaignSettings, types: set[str]) -> dict[str, CampaignSettings]:
    """By title. A split that would part this fleet's cases as an earlier one does is left out.

    The campaign's own equation, held load factors and split give way; its penalty, floor, bounds and step stay.
    """
    factors, rule = settings.factors, RuleSettings(capacity=settings.rule.capacity)
    single = {
        "gamma_sw": 1.0,
        "gamma_wv": 1.0,
        "gamma_r": "free",
        "bounds": FactorBounds(gamma_r=_WIDE),
        "split": Split(),
    }
    scale = "design_point" if factors.gamma_r == "free" else factors.gamma_r
    partial = {"gamma_sw": "free", "gamma_wv": "free", "gamma_r": scale, "split": Split()}
    formats: dict[str, dict[str, Any]] = {"One safety factor": single, "Partial factors": partial}

    groups = [{"type": name, "mode": mode} for name in sorted(types) for mode in settings.types[name].modes]
    splits: dict[tuple[int, ...], SplitKeys] = {}
    candidates: tuple[SplitKeys, ...] = (("type",), ("mode",), ("type", "mode"))
    for keys in candidates:
        labels = [tuple(group[key] for key in keys) for group in groups]
        if len(set(labels)) > 1:
            splits.setdefault(tuple(map(labels.index, labels)), keys)
    for subject, names in (("γ_R", ("gamma_r",)), ("All factors", FACTOR_NAMES)):
        for keys in splits.values():
            formats[f"{subject} by {' and '.join(keys)}"] = partial | {"split": Split(**dict.fromkeys(names, keys))}
    return {
        title: settings.model_copy(
            update={"rule": rule, "factors": FactorSettings.model_validate(dict(factors) | changes)}
        )
        for title, changes in formats.items()
    }
