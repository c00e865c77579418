"""The command line: one short file a command. Each imports the heavy libraries only when it runs."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from calibrate.cli import check, init, life, reliability, run, section, study, validate, waves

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

    Exit status: 0 done, 1 a ship or a validation failed, 2 bad input, 3 no trustworthy answer.
    """


def main() -> None:
    # Redirected output on Windows is in a code page that has neither γ nor users' own scripts.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # Imports and large tables make many objects and little garbage; collecting as usual costs a fifth of the time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    app(prog_name="hullcal")
