"""Standard output and error, on which a full disk or a closed pipe must not look like a ship that fails."""

import io
import os
from typing import Any, TextIO


class WatchedStream:
    """Keeps the first failure to write instead of raising it, and drops what follows."""

    def __init__(self, stream: TextIO) -> None:
        # Redirected output on Windows is in a code page that has neither γ nor users' own scripts.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
        self._stream = stream
        self.failure: OSError | None = None

    def write(self, text: str) -> int:
        try:
            return self._stream.write(text)
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _give_up(self, error: OSError) -> None:
        self.failure = self.failure or error
        # Python flushes the stream once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
