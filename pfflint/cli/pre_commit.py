"""What pre-commit's configuration says of pfflint's hook."""

from contextlib import suppress
from pathlib import Path

from pfflint.cli.git import yaml_paths


def withholds_file_names() -> bool:
    """Say whether a configuration gives the hook `pass_filenames: false`.

    The hook then cannot tell a run on all files from one on none. pre-commit may be given any file as
    its configuration, so all are looked at.
    """
    return any(map(_withholds_file_names, yaml_paths()))


def _withholds_file_names(path: str) -> bool:
    with suppress(OSError):
        content = Path(path).read_bytes()
        if b"pass_filenames" in content and b"pfflint" in content:
            hooks = (
                hook for hook in _read_hooks(content) if "pfflint" in f"{hook.get('id')} {hook.get('entry')}"
            )
            return any(hook.get("pass_filenames") is False for hook in hooks)
    return False


def _read_hooks(content: bytes) -> list[dict[str, object]]:
    """Empty if it is not a configuration of pre-commit."""
    import yaml

    try:
        return [dict(hook) for repo in yaml.safe_load(content)["repos"] for hook in repo["hooks"]]
    except (yaml.YAMLError, LookupError, TypeError, ValueError):
        return []
