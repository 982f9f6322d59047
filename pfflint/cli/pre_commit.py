"""What pre-commit's configuration says of pfflint's hook."""

from pathlib import Path

from pfflint.cli.git import list_yaml_paths


def withholds_file_names() -> bool:
    """Say whether a configuration gives the hook `pass_filenames: false`.

    The hook then cannot tell a run on all files from one on none. pre-commit may be given any file as
    its configuration, so all are looked at.
    """
    return any(map(_withholds_file_names, list_yaml_paths()))


def _withholds_file_names(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    if b"pass_filenames" not in content or b"pfflint" not in content:
        return False
    for hook in _read_hooks(content):
        runs_pfflint = "pfflint" in f"{hook.get('id')} {hook.get('entry')}"
        if runs_pfflint and hook.get("pass_filenames") is False:
            return True
    return False


def _read_hooks(content: bytes) -> list[dict[str, object]]:
    """Return all hooks in a YAML file, and none if it is not a configuration of pre-commit."""
    import yaml

    try:
        return [dict(hook) for repo in yaml.safe_load(content)["repos"] for hook in repo["hooks"]]
    except (yaml.YAMLError, LookupError, TypeError, ValueError):
        return []
