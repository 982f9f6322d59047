"""Tab completion, for which a shell starts pfflint with a request in the environment."""

import click

from pfflint.engine.registry import load_causes, load_rules
from pfflint.errors import PfflintError
from pfflint.wording import quote

VARIABLE = "_PFFLINT_COMPLETE"


def complete_rules(_: click.Context, __: click.Parameter, typed: str) -> list[str]:
    """Complete the last of the names that commas separate. No plugin file is run for a mere tab."""
    earlier, comma, start = typed.rpartition(",")
    return [earlier + comma + name for name in (*load_rules(), *load_causes()) if name.startswith(start)]


def complete(group: click.Group, request: str) -> None:
    """Print the answer to a shell's request. Raises PfflintError if click does not know the request."""
    from click.shell_completion import shell_complete

    exit_code = shell_complete(group, {}, "pfflint", VARIABLE, request)
    if exit_code:
        raise PfflintError(f"{VARIABLE} takes bash_source, zsh_source or fish_source, not {quote(request)}")
