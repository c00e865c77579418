"""The tables in which one reliability problem is shown."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reports.formats.tables import PROBABILITY, Heading, Table

_HEADINGS = {
    "method": Heading("Method"),
    "beta": Heading("β", "0.0000"),
    "sorm_beta": Heading("β by SORM", "0.0000"),
    "pf": Heading("Probability of failure", PROBABILITY),
    "remark": Heading("Remark"),
    "limit_state": Heading("Limit state"),
    "where": Heading("Values"),
    "mean": Heading("Mean"),
    "std": Heading("Std"),
    "design_point": Heading("Design point"),
    "alpha": Heading("α", "+0.000"),
    "alpha_squared": Heading("α²", "0.0%"),
    "alpha_share": Heading("|α| share", "0.0%"),
    "dbeta_dmean": Heading("dβ / d mean", "0.00E+00"),
    "dbeta_dstd": Heading("dβ / d std", "0.00E+00"),
}


def analysis_tables(document: Mapping[str, Any]) -> list[Table]:
    """From the JSON document of an analysis."""
    points, is_system = document["design_points"], "limit_states" in document
    methods: list[dict[str, Any]] = [
        {
            "method": "FORM",
            "beta": document["beta"],
            "pf": document["pf"],
            "remark": "failure of any limit state" if is_system else "",
        },
        {
            "method": "Second moment",
            "beta": document["second_moment_beta"],
            "remark": "none: flat, or a corner, at the means"
            if document["second_moment_beta"] is None
            else "linearised at the means",
        },
        {"method": "SORM", **document["sorm"], "remark": "over all design points" if len(points) > 1 else ""},
    ]
    if system := document.get("system"):
        bounds = f"Ditlevsen's bounds {system['pf_lower']:.3g} to {system['pf_upper']:.3g}"
        if is_system:
            methods[0]["remark"] += f"; {bounds}"
        else:
            methods.append(
                {"method": "FORM, all design points", "pf": system["pf_upper"], "remark": f"at most; {bounds}"}
            )
    if (sampling := document.get("sampling")) and sampling["pf"]:
        remark = f"cov {sampling['cov']:.1%} after {sampling['draws']:,} draws"
        methods.append({"method": "Sampling", "beta": sampling["beta"], "pf": sampling["pf"], "remark": remark})
    variables = pd.DataFrame.from_dict(document["variables"], orient="index").reset_index(names="variable")
    tables = [Table(pd.DataFrame(methods), "", _HEADINGS), Table(variables, "At the nearest design point", _HEADINGS)]
    if len(points) > 1:
        frame = pd.DataFrame(points)
        frame["where"] = [
            ", ".join(f"{name} = {value:.4g}" for name, value in values.items()) for values in frame["values"]
        ]
        columns = ["beta", "pf", "sorm_beta", "where"]
        if is_system:
            columns.insert(0, "limit_state")
        tables.append(Table(frame[columns], "Design points", _HEADINGS))
    return tables
