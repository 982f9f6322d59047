"""pfflint, the validator and linter for PFF. The names in `__all__` are its public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pfflint.api import *  # noqa: F403
else:
    # Loaded on first use, so that the command can set NumPy up before that is imported.
    def __getattr__(name: str) -> object:
        api = import_module("pfflint.api")
        return globals()[name] if name in globals() else getattr(api, name)

    def __dir__() -> list[str]:
        return __getattr__("__all__")
