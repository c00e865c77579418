"""The command line: one short file a command. Each imports the heavy libraries only when it runs."""

import atexit
import gc
import signal
import sys
import traceback
from typing import Annotated

import typer

from calibrate.cli import check, init, life, reliability, run, section, study, validate, waves
from calibrate.cli.common import BAD_INPUT, FAILED, NO_ANSWER
from calibrate.cli.streams import WatchedStream

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_COMMANDS = (
    run.run,
    init.init,
    check.check,
    reliability.reliability,
    section.section,
    waves.waves,
    life.life,
    study.study,
    validate.validate,
)
for command in _COMMANDS:
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"hullcal {version('hullcal')}")
        raise typer.Exit


@app.callback()
def hullcal(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Calibrate the partial safety factors of hull-girder rules.

    Exit status: 0 done, 1 a ship or a validation failed, 2 bad input or unwritten results,
    3 no trustworthy answer.
    """


def main() -> None:
    results, messages = WatchedStream(sys.stdout), WatchedStream(sys.stderr)
    if sys.stdout and sys.stderr:  # either is None if it was closed before the start
        sys.stdout, sys.stderr = results, messages
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Imports and large tables make many objects and little garbage; collecting as usual costs a fifth of the time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    status = _exit_status()
    print(end="", flush=True)
    if failure := results.failure:
        print(
            f"Error: Cannot write to standard output: {failure.strerror or failure}. What was printed is incomplete.",
            file=sys.stderr,
        )
    sys.exit(BAD_INPUT if (results.failure or messages.failure) and status in (0, FAILED) else status)


def _exit_status() -> int | str | None:
    try:
        app(prog_name="hullcal")
    except SystemExit as ending:
        return ending.code
    except Exception:  # Python's own status would be 1, which says that a ship failed
        traceback.print_exc()
        return NO_ANSWER
    return 0
