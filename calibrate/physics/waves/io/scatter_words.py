"""What the headings and titles of a scatter diagram say: which period, which unit, and which limit of a class."""

import re
import unicodedata

from calibrate.physics.waves.io.labels import Edge
from calibrate.physics.waves.scatter import PeriodKind


def _any_of(names: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{names})(?![^\W_])")


_HEIGHT = _any_of(r"h[_ ]?(?:s|sig|m0|mo|1/3)|hmax|swh|vhm0|(?:sig\w*\.? )?(?:wave[_ ]?)?heights?|h")
_KINDS: dict[PeriodKind, re.Pattern[str]] = {
    "tz": _any_of(r"t[_ ]?z|v?t_?m?0?,?2|zero[- _]?(?:(?:up|down)[- _]?)?crossing"),
    "tp": _any_of(r"t[_ ]?p|t_?peak|vtpk|pp1d|(?:peak|modal)[_ ](?:wave[_ ])?periods?"),
    "t0m1": _any_of(r"t_?0m1|t_?e|t_?m?\(?[-m_]1[,.]?0|v?tm10|energy[_ ](?:wave[_ ])?periods?"),
    "tm01": _any_of(r"t_?m?0,?1|t_?m?1(?!/)"),
}
_UNCLEAR_PERIOD = _any_of(
    r"t_?(?:m|0|s|v|w|mean|avg?|max|1/3)|mwp|(?:mean|average|significant|visual)[_ ](?:wave[_ ])?periods?"
)
_ANY_PERIOD = _any_of(r"periods?|t")
OCCURRENCE = _any_of(
    r"occur\w*|counts?|n|no|num\w*|prob\w*|p|freq\w*|percent\w*|pct|share|fraction|weight|hours|obs\w*|records|ppt|value"
)
NO_SHARE = _any_of(r"a?c?cum\w*|exceed\w*|cdf|rad[/_ ]s|hz")
"""Words that make a probability or a frequency something other than the share of one class."""
_LARGEST_WAVE = _any_of(r"h[_ ]?max|(?:max\w*\.?|individual) wave[_ ]?heights?")
_LENGTH_UNIT = _any_of(r"m|met(?:re|er)s?|cm|mm|ft|feet|foot")
_EDGES: dict[Edge, str] = {"upper": r"upper|max(?:imum)?|up to|less than", "lower": r"lower|min(?:imum)?|from(?! \w)"}
_SIGNS: dict[Edge, str] = {"upper": "[<≤]", "lower": "[>≥]"}


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("−", "-").split())


def height_at(text: str) -> int | None:
    """Where the text names the wave height."""
    return match.start() if (match := _HEIGHT.search(plain(text))) else None


def names_largest_wave(text: str) -> bool:
    """Beside a minimum, a maximum is only the upper limit of a class."""
    return bool(_LARGEST_WAVE.search(plain(text))) and not re.search(_EDGES["lower"], plain(text))


def period_at(text: str) -> int | None:
    found = (pattern.search(plain(text)) for pattern in (*_KINDS.values(), _UNCLEAR_PERIOD, _ANY_PERIOD))
    return min((match.start() for match in found if match), default=None)


def period_kinds(text: str) -> set[PeriodKind]:
    affirmed = re.sub(r"\bnot \w+", "", plain(text))
    return {kind for kind, pattern in _KINDS.items() if pattern.search(affirmed)}


def names_unclear_period(text: str) -> bool:
    """Such as Tm, which is Tm01 to some and Tm02 to others."""
    return bool(_UNCLEAR_PERIOD.search(plain(text)))


def split_corner(text: str) -> tuple[str, str]:
    """The part about heights, and the part about periods."""
    height, period, text = height_at(text), period_at(text), plain(text)
    if height is None or period is None:
        return (text, "") if period is None else ("", text)
    first, second = sorted((height, period))
    dividers = list(re.finditer(r"[/\\;|,]| by | vs", text[first:second]))
    cut = first + dividers[-1].start() if dividers else second
    return (text[:cut], text[cut:]) if height < period else (text[cut:], text[:cut])


def height_unit(heading: str, titles: list[str]) -> str:
    """A title's unit counts only right after the height's name, since a title may also give the water depth."""
    if match := _LENGTH_UNIT.search(plain(heading)):
        return match[0]
    named = rf"{_HEIGHT.pattern}\W*(?:(?:is|are|given|in)\W+)*({_LENGTH_UNIT.pattern})"
    return match[1] if (match := re.search(named, plain(" ".join(titles)))) else "m"


def stated_edge(heading: str, titles: list[str], is_height: bool) -> Edge | None:
    """The limit of each class that its label is said to be."""
    # A number after the word, as in "Hs up to 14 m", makes it a remark on the whole diagram.
    edges = {
        edge
        for edge, names in _EDGES.items()
        if re.search(rf"(?:{_any_of(names).pattern}|{_SIGNS[edge]})(?!\W*\d)", plain(heading))
    }
    own, other = (height_at, period_at) if is_height else (period_at, height_at)
    for sentence in () if edges else re.split(r"[.;] ", plain(". ".join(titles))):
        if own(sentence) is not None or other(sentence) is None:
            edges |= {edge for edge in _EDGES if re.search(rf"{edge}(?: \w+)? (?:limit|edge|bound|end)", sentence)}
    return edges.pop() if len(edges) == 1 else None
