"""What is wrong with the input (errors), and what the user should know about it (warnings)."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

_MOST_PROBLEMS_SHOWN = 200


class InputError(Exception):
    """Bad input.

    Attributes
    ----------
    problems : tuple of str
        Every message. Each gives the file or argument, the place, the value and what was expected.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        hidden = len(self.problems) - _MOST_PROBLEMS_SHOWN
        lines = list(self.problems[:_MOST_PROBLEMS_SHOWN])
        if hidden > 0:
            lines.append(f"... and {hidden} more.")
        return "\n".join(lines)


class Findings:
    """Gathers errors so that all are shown at once, and warnings so that each is said once."""

    def __init__(self, warnings: Iterable[str] = ()) -> None:
        self._problems: dict[str, None] = {}
        self._subjects: dict[str, dict[str, None]] = {text: {} for text in warnings}

    def error(self, *problems: str) -> None:
        self._problems.update(dict.fromkeys(problems))

    def warn(self, text: str, subject: str | None = None) -> None:
        """Subjects of the same text, such as ship names, are listed after it."""
        subjects = self._subjects.setdefault(text, {})
        if subject is not None:
            subjects[subject] = None

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Bad input ends the block, and is kept to be raised with the rest."""
        try:
            yield
        except InputError as error:
            self.error(*error.problems)

    def raise_errors(self) -> None:
        if self._problems:
            raise InputError(*self._problems)

    @property
    def warnings(self) -> tuple[str, ...]:
        texts = (
            f"{text} Concerns: {listed(list(subjects))}." if subjects else text
            for text, subjects in self._subjects.items()
        )
        return tuple(dict.fromkeys(texts))


def listed(names: Sequence[str], most: int = 6) -> str:
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question to end a message with, or nothing when no known word is near."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(word[:100].lower(), by_lower_case, n=1)
    return f' Did you mean "{by_lower_case[nearest[0]]}"?' if nearest else ""


def quoted(value: object) -> str:
    """A user's value as it stands in a message."""
    if isinstance(value, bool):
        return str(value).lower()
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return f'"{text}"' if isinstance(value, str) else text
