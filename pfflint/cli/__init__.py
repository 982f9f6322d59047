"""The command line."""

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
from pfflint.wording import printable, quote

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

_SIGNALLED = 128
_SIGPIPE = 13
_SYNONYMS = {"fix": "--fix", "diff": "--diff", "version": "--version", "lint": "check", "validate": "check"}


class _CheckByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        is_named = args and args[0] in (*self.commands, "--help", "-h", "--version", "-V")
        if ctx.resilient_parsing:  # A shell is completing the line.
            return super().parse_args(ctx, args if is_named or not args else ["check", *args])
        if args and not is_named and not os.path.lexists(args[0]) and (meant := self._meant(*args)):
            message = f"{quote(args[0])} is neither a command nor a file. Did you mean `{meant}`?"
            raise click.UsageError(message)
        return super().parse_args(ctx, args if is_named else ["check", *args])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list["CompletionItem"]:
        """The first word may also be a path or a flag of `check`."""
        (paths,) = (each for each in check.params if each.name == "paths")
        of_check = (check if incomplete.startswith("-") else paths).shell_complete(ctx, incomplete)
        offers = [*of_check, *super().shell_complete(ctx, incomplete)]
        return list({(each.type, each.value): each for each in offers}.values())

    def _meant(self, word: str, *rest: str) -> str | None:
        from difflib import get_close_matches

        if word == "help":
            return shlex.join(["pfflint", *rest[:1], "--help"])
        meant = _SYNONYMS.get(word) or "".join(get_close_matches(word, self.commands, 1, 0.75))
        return printable(shlex.join(["pfflint", meant, *rest])) if meant and word.isalpha() else None


@click.group(cls=_CheckByDefault, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, "-V", "--version", message="pfflint %(version)s")
def pfflint() -> None:
    """Validate and lint PFF, the synteny format of msyd.

    Without a command, `check` runs: `pfflint calls.psf`.
    """


@pfflint.command()
@plugin_option
@click.option("--stdio", is_flag=True, expose_value=False, hidden=True)  # VS Code's client adds it.
def server(plugins: tuple[str, ...]) -> int:
    """Run the language server on standard input and output."""
    try:
        from pfflint.server.protocol import serve
    except ImportError as error:
        message = (
            "the language server needs the extra `lsp`. In pfflint's folder, use the tool that installed it: "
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
    """The exit code of a command line."""
    try:
        try:
            if request := os.environ.get(completion.VARIABLE):
                completion.complete(pfflint, request)
                return PASSED
            with pfflint.make_context("pfflint", arguments) as context:
                return pfflint.invoke(context) or 0
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
    except KeyboardInterrupt as stop:
        return _SIGNALLED + next((each for each in stop.args if isinstance(each, int)), signal.SIGINT)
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
