"""What the rules that compare rows share."""

from pfflint import File


def is_positioned(file: File) -> bool:
    return file.dialect in ("bed", "psf")


def stretch_identity(organism: str, sequence: str, start: int, end: int) -> str:
    """Baselines store a digest of this text, so it must never change."""
    return f"{organism}:{sequence}:{start}-{end}"
