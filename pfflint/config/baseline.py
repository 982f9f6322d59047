"""Baselines: the findings that a repository has accepted for now."""

import json
import os
from collections import Counter, defaultdict
from collections.abc import Container, Iterable

from pfflint.config.validation import validate
from pfflint.engine.diagnostics import Diagnostic
from pfflint.errors import PfflintError, reason
from pfflint.source.paths import relative
from pfflint.source.replace import replacing

_VERSION = 1


class Baseline:
    def __init__(self, path: str, *, may_be_new: bool = False) -> None:
        self.path = path
        self._folder = os.path.realpath(os.path.dirname(path))
        self._recorded: set[str] = set()
        is_new = may_be_new and (not os.path.exists(path) or not os.path.getsize(path))
        self._files: dict[str, dict[str, list[str]]] = {} if is_new else _read(path)

    def fingerprints(self, name: str) -> Counter[str]:
        """A symlink without entries of its own has those of the file that it leads to."""
        by_rule = self._files.get(self._key(name)) or self._files.get(self._key(os.path.realpath(name)), {})
        return Counter(each for listed in by_rule.values() for each in listed)

    def record(self, name: str, diagnostics: Iterable[Diagnostic], rules: Container[str]) -> None:
        """Replace a file's entries for the rules that ran."""
        by_rule: defaultdict[str, list[str]] = defaultdict(list)
        for diagnostic in diagnostics:
            by_rule[diagnostic.rule].append(diagnostic.fingerprint)
        self._recorded.add(key := self._key(name))
        kept = {rule: listed for rule, listed in self._files.get(key, {}).items() if rule not in rules}
        self._files[key] = kept | {rule: sorted(listed) for rule, listed in by_rule.items()}

    def save(self) -> None:
        """Files that were not recorded anew keep their entries, if they still exist."""
        files = {
            key: by_rule
            for key, by_rule in self._files.items()
            if by_rule and (key in self._recorded or os.path.lexists(os.path.join(self._folder, key)))
        }
        text = json.dumps({"version": _VERSION, "files": files}, indent=2, sort_keys=True)
        try:
            with replacing(self.path) as stream:
                stream.write(f"{text}\n".encode())
        except OSError as error:
            raise PfflintError(f"cannot write the baseline {self.path}: {reason(error)}") from error

    def _key(self, name: str) -> str:
        """The path from the baseline's folder, so that it does not matter where pfflint is run."""
        folder, base = os.path.split(name)
        return relative(os.path.join(os.path.realpath(folder), base), self._folder)


def _read(path: str) -> dict[str, dict[str, list[str]]]:
    try:
        with open(path, "rb") as stream:
            content = json.load(stream)
        version = content.get("version") if isinstance(content, dict) else None
        if isinstance(version, int) and version > _VERSION:
            raise PfflintError(f"it has version {version}, and needs a newer pfflint")
        validate(content, "baseline")
    except FileNotFoundError as error:
        raise PfflintError(f"there is no baseline {path}; create it with --write-baseline") from error
    except OSError as error:
        raise PfflintError(f"cannot read the baseline {path}: {reason(error)}") from error
    except (ValueError, RecursionError) as error:
        raise PfflintError(f"{path} is no pfflint baseline: it is not JSON ({error})") from error
    except PfflintError as error:
        raise PfflintError(f"cannot use {path} as a baseline: {error}") from error
    return dict(content["files"])
