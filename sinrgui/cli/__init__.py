"""The `sinrgui` command. Each subcommand is a module with `EXAMPLES`, `add_arguments` and `run`."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from sinrgui.cli import terminal
from sinrgui.cli.parser import Parser
from sinrgui.formats import Ambiguous
from sinrgui.model import Cancelled, InputError, SolverError
from sinrgui.solvers.plugins import described

COMMANDS = {
    "solve": "Solve an instance, and print or write the solution",
    "check": "List the violations of anyone's solution",
    "simulate": "Play a solution under fading, a measured trace or traffic",
    "fit": "Fit path loss, spread and wall losses to measurements",
    "convert": "Write an instance in another format",
    "generate": "Make an instance of a known family",
    "render": "Draw a solution as PNG, SVG, PDF or GIF, with no display",
    "sweep": "Run solvers over a range of one parameter, into a CSV",
}
BAD_INPUT, FAILURE, INTERRUPTED, BROKEN_PIPE = 2, 3, 130, 141
_FLAGS = {"holds": "--as", "tx_power_dbm": "--tx-power", "columns": "--column"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    terminal.prepare()
    try:
        status = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _drop_output()
        return BROKEN_PIPE
    except Ambiguous as error:
        flag = _FLAGS.get(error.option, f"--{error.option}")
        hint = "" if flag in str(error) else f" Settle it with {flag} {' | '.join(error.choices)}".rstrip()
        return _fail(f"{str(error).rstrip('.')}.{hint}" if hint else str(error), BAD_INPUT)
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except (KeyboardInterrupt, Cancelled):
        return _fail("interrupted", INTERRUPTED)
    except SolverError as error:
        return _fail(str(error), FAILURE)
    except MemoryError:
        return _fail("out of memory", FAILURE)
    except OSError as error:
        _drop_output()
        return _fail(f"input or output failed: {error}", FAILURE)
    except Exception as error:
        return _fail(f"internal error, please report it: {described(error)}", FAILURE)


def _run(arguments: list[str]) -> int:
    name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else None
    command = import_module(f"sinrgui.cli.{name or 'edit'}")
    if name:
        parser = Parser(f"sinrgui {name}", f"{COMMANDS[name]}.", command.EXAMPLES)
    else:
        listed = "".join(f"\n  {each:<9} {summary}" for each, summary in COMMANDS.items())
        description = f"Open the editor for wireless networks under the SINR model.\n\ncommands:{listed}"
        parser = Parser("sinrgui", f"{description}\n\n`sinrgui COMMAND --help` explains each.", command.EXAMPLES)
    command.add_arguments(parser)
    try:
        return int(command.run(parser.read(arguments)))
    except SystemExit as ending:  # how argparse ends after --help
        return int(ending.code or 0)


def _fail(message: str, status: int) -> int:
    terminal.tell(f"sinrgui: {message}")
    return status


def _drop_output() -> None:
    """Python flushes standard output once more as it exits, and would print a second failure."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
