"""The `depcomp` command. Each subcommand is one function in a file of its own."""

import os
import signal
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from typing import Annotated, Any

import typer

from ..io.errors import describe
from .messages import report

# The command NAME is the function NAME in the file NAME.py.
COMMANDS: list[str] = [
    # One a line, in the order of --help.
    "parse",
    "convert",
    "train",
    "distil",
    "evaluate",
    "inspect",
    "trace",
    "link",
]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        try:
            print("depcomp", version("spacy-depcomp"))
        except PackageNotFoundError:
            print("depcomp, from a source tree that is not installed")
        raise typer.Exit


@app.callback()
def _depcomp(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, help="Show the version."),
    ] = False,
) -> None:
    """A dependency parser for spaCy."""


def _without_traceback(command: Callable[..., None]) -> Callable[..., None]:
    """Turn the errors of bad input, or of a missing extra, into one message."""

    @wraps(command)
    def run(**options: Any) -> None:
        try:
            command(**options)
            sys.stdout.flush()
        except BrokenPipeError:
            # Python flushes once more as it exits, and would complain then.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except (ValueError, OSError, ModuleNotFoundError) as error:
            report(describe(error))
            raise typer.Exit(1) from None

    return run


for _name in COMMANDS:
    _command = getattr(import_module(f".{_name}", __name__), _name)
    app.command()(_without_traceback(_command))


def main() -> None:
    # Output is UTF-8 with LF, whatever the locale or platform.
    sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # type: ignore[union-attr]
    # Unwind as for Ctrl-C, so that temporary files and workers are cleared away.
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    app(prog_name="depcomp")
