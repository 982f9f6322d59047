"""msyd's sample sheet."""

import os
import re

from pfflint.errors import PfflintError, reason

_FASTA_COLUMN = 4
# A name such as HG002#1 holds no comment.
_COMMENT = re.compile(r"(?<!\S)#.*")


def read_sheet(path: str) -> dict[str, str]:
    """The path of each sample's FASTA file. A sample without one is left out."""
    try:
        with open(path, encoding="utf-8-sig") as stream:
            lines = list(stream)
    except OSError as error:
        raise PfflintError(f"cannot read the sample sheet {path}: {reason(error)}") from error
    except UnicodeDecodeError as error:
        raise PfflintError(f"cannot read the sample sheet {path}: it is not UTF-8 text") from error
    genomes: dict[str, str] = {}
    for number, line in enumerate(lines, 1):
        fields = [field.strip() for field in _COMMENT.sub("", line).split("\t")]
        if not any(fields):
            continue
        if len(fields) <= _FASTA_COLUMN or not fields[0]:
            raise PfflintError(
                f"{path}:{number}: a sample sheet has five tab-separated columns, "
                "with the sample's name in the first and its FASTA file in the fifth"
            )
        if fields[0] in genomes:
            raise PfflintError(f"{path}:{number}: the sample {fields[0]} is listed twice")
        if fields[_FASTA_COLUMN]:
            genomes[fields[0]] = os.path.join(os.path.dirname(path), fields[_FASTA_COLUMN])
    if not genomes:
        raise PfflintError(f"the sample sheet {path} names no FASTA file in its fifth column")
    return genomes
