"""Generate PFF files: valid ones in any dialect and convention, and mangled ones."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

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
        """That at which a field starts."""
        return sum(len(each) + 1 for each in self.lines[line][:index]) + 1


def _cigar(chance, target_length):
    """A CIGAR without redundant operations, and its query length."""
    cuts = {chance.randint(1, target_length - 1) for _ in range(chance.randint(0, 4))}
    bounds = [0, *sorted(cuts), target_length]
    cigar, query_length, code = "", 0, "D"
    for start, end in pairwise(bounds):
        code = chance.choice("=XMD".replace(code, ""))
        inserted = chance.choice([0, 0, 3])
        cigar += f"{end - start}{code}" + f"{inserted}I" * bool(inserted)
        query_length += (end - start) * (code != "D") + inserted
    # A range of one base cannot show that it is inverted.
    return (cigar, query_length) if query_length > 1 else _cigar(chance, target_length)


@cache
def _some_of(*samples):
    return st.lists(st.sampled_from(samples), min_size=1, unique=True)


@st.composite
def callsets(draw):
    chance = draw(_CHANCE)
    dialect = chance.choice(list(_FIXED))
    convention = chance.choice(["1-closed", "0-half-open", "0-closed", "1-half-open"])
    samples = _SAMPLES[: chance.randint(2, len(_SAMPLES))]
    # msyd misreads a colon in a name of `psf`, which is the only dialect to hold a semicolon.
    sequence = chance.choice(_SEQUENCES).replace(":", ";" if dialect == "psf" else ":")
    place = sequence + (":x" if dialect == "ann" else chance.choice(["", ":a"]))
    callset = Callset(dialect, convention, [_FIXED[dialect] + samples])

    for number in range(1, chance.randint(1, 5) + 1):
        first = (number - 1) * 1000 + int(convention[0])
        length = chance.randint(2, 500)

        def last(length, first=first):
            return first + length - convention.endswith("closed")

        present = draw(_some_of(*samples))
        by_reference = dialect == "ann" or len(present) == 1 or draw(st.booleans())
        representative = "ref" if by_reference else present[0]
        inverted = dialect == "ann" and draw(st.booleans())
        ann = f"{'CORESYN' if by_reference and len(present) == len(samples) else 'MERASYN'}{number}"
        target = [sequence, str(first), str(last(length))]
        if dialect == "ann":
            fields = ["INV" if inverted else "SYN", f"{place}:{first}-{last(length)}"]
        elif dialect == "bed":
            fields = [*target, ann]
        else:
            fields = [*target, ann, "ref", *"..."] if by_reference else [*"...", ann, representative, *target]

        for sample in samples:
            is_aligned = sample in present and sample != representative
            cigar, own_length = _cigar(chance, length) if is_aligned else ("", length)
            ends = [str(first), str(last(own_length))][:: -1 if inverted else 1]
            parts = [f"{place}:{'-'.join(ends)}", representative * (dialect == "bed"), cigar]
            if is_aligned:
                callset.aligned.append((number, len(fields)))
            absent = "-" if dialect == "bed" else "."
            fields.append(",".join(filter(None, parts)) if sample in present else absent)
        callset.lines.append(fields)
    return callset


@st.composite
def mangled(draw, texts):
    """One of the texts, with a few pieces put in or swapped."""
    text, chance = draw(texts), draw(_CHANCE)
    body = text.find("\n") + 1 if chance.random() < 0.9 else 0
    for _ in range(chance.randint(1, 4)):
        at = chance.randint(min(body, len(text)), len(text))
        text = text[:at] + chance.choice(_PIECES) + text[at + chance.choice([0, 0, 1, 1, 2, 9]) :]
    return text


@st.composite
def with_faults(draw, callset):
    """The text with its samples in any order, all rightly labelled, and one or two faults in its rows."""
    chance, first = draw(_CHANCE), len(_FIXED[callset.dialect])
    order = draw(st.permutations(range(first, len(callset.lines[0]))))
    header, *rows = ([*fields[:first], *(fields[at] for at in order)] for fields in callset.lines)
    for _ in range(chance.randint(1, 2)):
        row = chance.choice(rows)
        at, other = chance.randrange(len(row)), chance.randrange(len(row))
        match chance.choice(["name", "swap", "piece", "copy", "drop", "split"]):
            case "name":
                row[min(4, len(row) - 1)] = chance.choice(header[first:])
            case "swap":
                row[at], row[other] = row[other], row[at]
            case "piece":
                cut = chance.randint(0, len(row[at]))
                row[at] = row[at][:cut] + chance.choice(_PIECES) + row[at][cut + 1 :]
            case "copy":
                rows.append(list(row))
            case "drop":
                del row[at]
            case "split":
                row[-1] += "0="
    return "".join("\t".join(fields) + "\n" for fields in [header, *rows])
