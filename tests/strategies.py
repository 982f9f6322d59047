"""Generate PFF files: valid ones in any dialect and convention, and mangled ones."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from hypothesis import strategies as st

_SEQUENCES = [
    "1",
    "Chr2",
    "CP116280.1",
    "HG002#1#chr1",
    "scaffold_164_5",
    "染色体",
    "c:1-9000000",
    "hg38:c:5-9000000_-",
]
_SAMPLES = ["A", "B", "Col-0", "Köln"]
_FIXED = {
    "ann": ["#ANN", "ref"],
    "bed": ["#CHR", "START", "END", "ANN"],
    "psf": ["#CHR", "START", "END", "ANN", "REP", "RCHR", "RSTART", "REND"],
}
_PIECES = [
    *'\t\n\r ;,:-."#=XIDMSQ019é\0',
    *["", "ref", "A", "A:1:", "B:", ":x", "_+", "SNP", "INV", "DUP", "INS", "-2", "5I", "9" * 13, "9" * 25],
]
# Its choices shrink as draws do, without the cost of a new strategy for each.
_CHANCE = st.randoms(use_true_random=False)


@dataclass
class Callset:
    dialect: str
    convention: str
    lines: list[list[str]]
    aligned: list[tuple[int, int]] = field(default_factory=list)
    """The line and field, counted from 0, of each cell that ends with a CIGAR."""

    @property
    def text(self):
        return "".join("\t".join(fields) + "\n" for fields in self.lines)

    def column(self, line, index):
        """Return the column at which a field starts, counted from 1."""
        return sum(len(text) + 1 for text in self.lines[line][:index]) + 1


def _cigar(chance, target_length):
    """Return a CIGAR without redundant operations, and its query length."""
    cuts = {chance.randint(1, target_length - 1) for _ in range(chance.randint(0, 4))}
    bounds = [0, *sorted(cuts), target_length]
    cigar = ""
    query_length = 0
    code = "D"
    for start, end in pairwise(bounds):
        code = chance.choice("=XMD".replace(code, ""))
        inserted = chance.choice([0, 0, 3])
        cigar += f"{end - start}{code}"
        if code != "D":
            query_length += end - start
        if inserted:
            cigar += f"{inserted}I"
            query_length += inserted
    # A range of one base cannot show that it is inverted.
    return (cigar, query_length) if query_length > 1 else _cigar(chance, target_length)


@cache
def _some_of(*samples):
    return st.lists(st.sampled_from(samples), min_size=1, unique=True)


@st.composite
def callsets(draw):
    """Draw a valid callset of up to five rows."""
    chance = draw(_CHANCE)
    dialect = chance.choice(list(_FIXED))
    convention = chance.choice(["1-closed", "0-half-open", "0-closed", "1-half-open"])
    samples = _SAMPLES[: chance.randint(2, len(_SAMPLES))]
    sequence = chance.choice(_SEQUENCES)
    if dialect == "psf":
        # msyd misreads a colon in a name of `psf`, which is the only dialect to hold a semicolon.
        sequence = sequence.replace(":", ";")
    haplotype = ":x" if dialect == "ann" else chance.choice(["", ":a"])
    callset = Callset(dialect, convention, [_FIXED[dialect] + samples])
    for _ in range(chance.randint(1, 5)):
        _add_row(callset, draw, chance, sequence, haplotype)
    return callset


class _Region(NamedTuple):
    """What the fields of one row have in common."""

    sequence: str
    haplotype: str
    start: int
    length: int
    representative: str
    is_inverted: bool


def _add_row(callset, draw, chance, sequence, haplotype):
    dialect = callset.dialect
    samples = callset.lines[0][len(_FIXED[dialect]) :]
    number = len(callset.lines)
    first_position = int(callset.convention[0])
    start = (number - 1) * 1000 + first_position
    length = chance.randint(2, 500)
    present = draw(_some_of(*samples))
    by_reference = dialect == "ann" or len(present) == 1 or draw(st.booleans())
    representative = "ref" if by_reference else present[0]
    is_inverted = dialect == "ann" and draw(st.booleans())
    region = _Region(sequence, haplotype, start, length, representative, is_inverted)

    row_type = "CORESYN" if by_reference and len(present) == len(samples) else "MERASYN"
    fields = _fixed_fields(callset, region, f"{row_type}{number}")
    for sample in samples:
        if sample not in present:
            fields.append("-" if dialect == "bed" else ".")
        elif sample == representative:
            fields.append(_cell_without_cigar(callset, region, length))
        else:
            cigar, query_length = _cigar(chance, length)
            callset.aligned.append((number, len(fields)))
            fields.append(f"{_cell_without_cigar(callset, region, query_length)},{cigar}")
    callset.lines.append(fields)


def _end_of(start, length, convention):
    return start + length - 1 if convention.endswith("closed") else start + length


def _fixed_fields(callset, region, annotation):
    end = _end_of(region.start, region.length, callset.convention)
    if callset.dialect == "ann":
        row_type = "INV" if region.is_inverted else "SYN"
        return [row_type, f"{region.sequence}{region.haplotype}:{region.start}-{end}"]
    target = [region.sequence, str(region.start), str(end)]
    if callset.dialect == "bed":
        return [*target, annotation]
    if region.representative == "ref":
        return [*target, annotation, "ref", ".", ".", "."]
    return [".", ".", ".", annotation, region.representative, *target]


def _cell_without_cigar(callset, region, length):
    end = _end_of(region.start, length, callset.convention)
    span = f"{end}-{region.start}" if region.is_inverted else f"{region.start}-{end}"
    locus = f"{region.sequence}{region.haplotype}:{span}"
    return f"{locus},{region.representative}" if callset.dialect == "bed" else locus


@st.composite
def mangled(draw, texts):
    """Draw one of the texts, with a few pieces put in or swapped. Most keep their header."""
    text = draw(texts)
    chance = draw(_CHANCE)
    first_offset = text.find("\n") + 1 if chance.random() < 0.9 else 0
    for _ in range(chance.randint(1, 4)):
        offset = chance.randint(min(first_offset, len(text)), len(text))
        text = text[:offset] + chance.choice(_PIECES) + text[offset + chance.choice([0, 0, 1, 1, 2, 9]) :]
    return text


@st.composite
def with_faults(draw, callset):
    """Draw the text with its samples in any order, all rightly labelled, and one or two faulty rows."""
    chance = draw(_CHANCE)
    first_sample = len(_FIXED[callset.dialect])
    order = draw(st.permutations(range(first_sample, len(callset.lines[0]))))
    header, *rows = (
        [*fields[:first_sample], *(fields[index] for index in order)] for fields in callset.lines
    )
    for _ in range(chance.randint(1, 2)):
        row = chance.choice(rows)
        index = chance.randrange(len(row))
        other_index = chance.randrange(len(row))
        match chance.choice(["name", "swap", "piece", "copy", "drop", "split"]):
            case "name":
                row[min(4, len(row) - 1)] = chance.choice(header[first_sample:])
            case "swap":
                row[index], row[other_index] = row[other_index], row[index]
            case "piece":
                cut = chance.randint(0, len(row[index]))
                row[index] = row[index][:cut] + chance.choice(_PIECES) + row[index][cut + 1 :]
            case "copy":
                rows.append(list(row))
            case "drop":
                del row[index]
            case "split":
                row[-1] += "0="
    return "".join("\t".join(fields) + "\n" for fields in [header, *rows])
