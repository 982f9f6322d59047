"""Tab completion, for which a shell starts pfflint with a request in the environment."""

import click

from pfflint.errors import PfflintError
from pfflint.wording import quote

VARIABLE = "_PFFLINT_COMPLETE"
_PATH_METAVARS = {"FILE", "FILE.py", "PATH", "SHEET"}


def complete(group: click.Group, request: str) -> None:
    from click.shell_completion import shell_complete

    for command in group.commands.values():
        for parameter in command.params:
            if parameter.name == "paths" or parameter.metavar in _PATH_METAVARS:
                parameter.type = click.Path(readable=False)
    if shell_complete(group, {}, "pfflint", VARIABLE, request):
        raise PfflintError(f"{VARIABLE} takes bash_source, zsh_source or fish_source, not {quote(request)}")
