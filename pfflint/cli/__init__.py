"""The command line: the group of all commands, and the exit code for each way in which a run can end."""

import gc
import os
import shlex
import signal
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

import click

from pfflint.cli import completion
from pfflint.cli.check import check
from pfflint.cli.console import FAILED, PASSED, complain, prepare_streams
from pfflint.cli.flags import plugin_option
from pfflint.cli.languages import arrangement, identifier
from pfflint.cli.reference import explain, rules, schema
from pfflint.engine.pool import on_termination
from pfflint.errors import PfflintError, describe, reason
from pfflint.version import VERSION
from pfflint.wording import printable, quote, spell_for

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

# A process that a signal ends has this exit code, plus the signal's number.
_SIGNALLED = 128
_SIGPIPE = 13
_GROUP_FLAGS = ("--help", "-h", "--version", "-V")
_SYNONYMS = {"fix": "--fix", "diff": "--diff", "version": "--version", "lint": "check", "validate": "check"}


class _CheckByDefault(click.Group):
    """A group of commands that runs `check` if the first word names none."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_completing = ctx.resilient_parsing
        if not args:
            return super().parse_args(ctx, args if is_completing else ["check"])
        first_word = args[0]
        if first_word in self.commands or first_word in _GROUP_FLAGS:
            return super().parse_args(ctx, args)
        if not is_completing and not os.path.lexists(first_word):
            meant = self._guess_command_line(first_word, args[1:])
            if meant:
                message = f"{quote(first_word)} is neither a command nor a file. Did you mean `{meant}`?"
                raise click.UsageError(spell_for(sys.stderr, message))
        return super().parse_args(ctx, ["check", *args])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list["CompletionItem"]:
        """Complete the first word, which may also be a path or a flag of `check`."""
        if incomplete.startswith("-"):
            items = check.shell_complete(ctx, incomplete)
        else:
            (paths,) = (parameter for parameter in check.params if parameter.name == "paths")
            items = paths.shell_complete(ctx, incomplete)
        items = [*items, *super().shell_complete(ctx, incomplete)]
        distinct_items = {(item.type, item.value): item for item in items}
        return list(distinct_items.values())

    def _guess_command_line(self, word: str, rest: list[str]) -> str | None:
        """Return the command line that was probably meant, if the first word looks like a command."""
        from difflib import get_close_matches

        if word == "help":
            return shlex.join(["pfflint", *rest[:1], "--help"])
        if not word.isalpha():
            return None
        if word in _SYNONYMS:
            guesses = [_SYNONYMS[word]]
        else:
            guesses = get_close_matches(word, self.commands, n=1, cutoff=0.75)
        return printable(shlex.join(["pfflint", guesses[0], *rest])) if guesses else None


@click.group(cls=_CheckByDefault, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, "-V", "--version", message="pfflint %(version)s")
def pfflint() -> None:
    """Find and fix mistakes in PFF, the synteny format of msyd.

    If you name no command, pfflint runs `check`, as in `pfflint calls.psf`. To see the flags for genomes,
    fixes and reports, run `pfflint check --help`.
    """


@pfflint.command()
@plugin_option
@click.option("--stdio", is_flag=True, expose_value=False, hidden=True)  # VS Code's client adds it.
def server(plugins: tuple[str, ...]) -> int:
    """Run the language server, which shows findings in an editor.

    Your editor starts this command, and talks to it through standard input and output.
    """
    try:
        from pfflint.server.protocol import serve
    except ImportError as error:
        message = (
            "the language server needs the optional packages of the extra `lsp`. "
            "Go to pfflint's folder, and add them with the tool that installed pfflint: "
            "`pip install '.[lsp]'`, `pipx install --force '.[lsp]'` or `uv tool install --force '.[lsp]'`"
        )
        raise PfflintError(message) from error
    return serve(plugins)


for command in (check, rules, explain, schema, identifier, arrangement):
    pfflint.add_command(command)


def main() -> NoReturn:
    on_termination(_unwind)
    prepare_streams()
    status = run(sys.argv[1:])
    # Whatever could not be written by now must not raise again when Python exits.
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # The process ends anyway, so Python need not look for garbage on its way out.
    gc.freeze()
    sys.exit(status)


def _unwind(signal_number: int, _: object) -> NoReturn:
    """End as Ctrl-C does, which removes temporary files and stops the workers."""
    # A shell repeats the terminal's SIGHUP, which would cut the clean-up short.
    on_termination(signal.SIG_IGN)
    raise KeyboardInterrupt(signal_number)


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit code. Any error is printed, and none is raised."""
    try:
        return _invoke(arguments)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
    except KeyboardInterrupt as stop:
        # `_unwind` gives the signal's number, and Ctrl-C gives none.
        numbers = [argument for argument in stop.args if isinstance(argument, int)]
        return _SIGNALLED + (numbers[0] if numbers else signal.SIGINT)
    except BrokenPipeError:
        return _SIGNALLED + _SIGPIPE
    except OSError as error:
        # Every file but the standard streams names itself, or has its errors described where they arise.
        complain(f"{error.filename or 'cannot write the report'}: {reason(error)}")
    except (PfflintError, MemoryError) as error:
        complain(describe(error))
    except Exception as error:
        complain(f"internal error, please report it: {describe(error)}")
    return FAILED


def _invoke(arguments: list[str]) -> int:
    try:
        if request := os.environ.get(completion.VARIABLE):
            completion.complete(pfflint, request)
            return PASSED
        with pfflint.make_context("pfflint", arguments) as context:
            return pfflint.invoke(context) or PASSED
    finally:
        sys.stdout.flush()
