"""Seeded files to measure on."""

import gzip
import random
from itertools import pairwise
from typing import NamedTuple

import numpy as np

FIXED = "#CHR\tSTART\tEND\tANN\tREP\tRCHR\tRSTART\tREND"


class Shape(NamedTuple):
    samples: int
    differences: int | None
    """The mean number in a CIGAR. None gives no CIGARs."""
    chromosome_bytes: int = 2_000_000


SHAPES = {"deep": Shape(4, 430), "wide": Shape(60, 2), "short": Shape(4, None)}
FAULTS = {
    "cigar-query-length": lambda fields: [*fields[:-1], fields[-1] + "3I"],
    "cigar-target-length": lambda fields: [*fields[:2], str(int(fields[2]) + 1), *fields[3:]],
    "cigar-form": lambda fields: [*fields[:-1], fields[-1] + "0X"],
    "syntax": lambda fields: [*fields[:-1], fields[-1] + "Q"],
    "annotation-degree": lambda fields: [*fields[:-1], "."],
    "annotation-unknown": lambda fields: [*fields[:3], "X" + fields[3], *fields[4:]],
    "representative": lambda fields: [*fields[:4], "nobody", *fields[5:]],
    "range-overlap": lambda fields: [*fields[:-1], fields[-1].replace("@", "1")],
    "column-count": lambda fields: fields[:-1],
}


def header(samples):
    return "\t".join([FIXED, *(f"S{number:03}" for number in range(samples))]) + "\n"


def write_callset(path, shape, megabytes, fault=None):
    """Write a valid `psf` file, or one with a fault in every row. One chromosome repeats under new names."""
    rows = _chromosome(*shape)
    if fault:
        rows = map(FAULTS[fault], rows)
    body = "".join("\t".join(fields) + "\n" for fields in rows)
    copies = max(1, round(megabytes * 1e6 / len(body)))
    with open(path, "w") as out:
        out.write(header(shape.samples))
        for number in range(1, copies + 1):
            out.write(body.replace("@", str(number)))


def _chromosome(samples, differences, chromosome_bytes):
    """Yield the fields of each row. `@` stands for the chromosome's number."""
    chance = random.Random(1)
    start = 1
    size = 0
    while size < chromosome_bytes:
        length = 30 * (differences or 0) + chance.randrange(100, 2000)
        end = start + length - 1
        cigars = (f",{_cigar(chance, length, differences)}" if differences else "" for _ in range(samples))
        cells = [f"Chr@:{start}-{end}{cigar}" for cigar in cigars]
        yield ["Chr@", str(start), str(end), f"CORESYN{start}", "ref", ".", ".", ".", *cells]
        start = end + 10
        size = size + sum(map(len, cells))


def _cigar(chance, length, differences):
    places = sorted(chance.sample(range(1, length - 1, 2), chance.randrange(2 * differences + 1)))
    return _cigar_with_differences_at(places, length)


def _cigar_with_differences_at(places, length):
    bounds = [-1, *places, length]
    return "1X".join(f"{after - before - 1}=" for before, after in pairwise(bounds))


def write_genomes(folder, samples, bases, region=50_000, with_cigars=True):
    """Write genomes with a difference about every 150 bases, their sample sheet, and their callset."""
    chance = np.random.default_rng(1)
    letters = np.frombuffer(b"ACGT", np.uint8)
    reference = chance.integers(0, 4, bases, np.uint8)
    _write_fasta(folder / "ref.fa", letters[reference])
    starts = range(0, bases, region)
    columns = []
    for number in range(samples):
        places = np.cumsum(chance.integers(2, 299, bases // 140))
        places = places[(places < bases) & (places % region != 0) & (places % region != region - 1)]
        genome = reference.copy()
        genome[places] = (genome[places] + 1) % 4
        _write_fasta(folder / f"S{number:03}.fa", letters[genome])
        parts = np.split(places % region, np.searchsorted(places, starts[1:]))
        cigars = (f",{_cigar_with_differences_at(part.tolist(), region)}" for part in parts)
        columns.append(list(cigars) if with_cigars else [""] * len(parts))
    sheet = (f"{name}\t.\t.\t.\t{name}.fa\n" for name in ["ref", *header(samples).split()[8:]])
    (folder / "genomes.tsv").write_text("".join(sheet))
    with open(folder / "calls.psf", "w") as out:
        out.write(header(samples))
        for start, cigars in zip(starts, zip(*columns, strict=True), strict=True):
            cells = "\t".join(f"Chr1:{start + 1}-{start + region}{cigar}" for cigar in cigars)
            out.write(f"Chr1\t{start + 1}\t{start + region}\tCORESYN{start}\tref\t.\t.\t.\t{cells}\n")


def write_realigned(folder, megabytes, region=5000, samples=4):
    """Write the same, but with six rows in ten realigned, and misplaced as their gap has it.

    Return the number of those rows.
    """
    bases = round(megabytes * 1e6 / samples / 1000 * 5) * region
    write_genomes(folder, samples, bases, region)
    header, *rows = (line.split("\t") for line in (folder / "calls.psf").read_text().splitlines())
    (folder / "S000.fa").write_bytes((folder / "ref.fa").read_bytes())
    chance = random.Random(1)
    lines = [header]
    for number, row in enumerate(rows):
        row[8] = f"Chr1:{row[1]}-{row[2]},{region}="
        if number % 10 == 0:
            offsets = [chance.randrange(-region, region) for _ in range(samples)]
        if 2 <= number % 10 < 8:
            places = [(int(row[1]) + offset, int(row[2]) + offset) for offset in offsets]
            cells = [
                f"Chr1:{start}-{end},{cell.partition(',')[2]}"
                for (start, end), cell in zip(places, row[8:], strict=True)
            ]
            fixed = [".", ".", ".", f"MERASYN{number}", "S000", "Chr1", *map(str, places[0])]
            cell_of_representative = cells[0].partition(",")[0]
            row = [*fixed, cell_of_representative, *cells[1:]]
        lines.append(row)
    (folder / "calls.psf").write_text("".join("\t".join(row) + "\n" for row in lines))
    return sum(row[4] == "S000" for row in lines)


def _write_fasta(path, letters, width=50):
    lines = np.pad(letters.reshape(-1, width), ((0, 0), (0, 1)), constant_values=ord("\n"))
    path.write_bytes(b">Chr1\n" + lines.tobytes())


def hostile_files():
    """Yield a name, the rule that must report it, and the content of each file."""
    start = b"#ANN\tref\tA\nSYN\t1:x:1-10\t"
    rows = [
        f"SYN\t1:x:{offset + 1}-{offset + 10}\t1:x:{offset + 1}-{offset + 10}\n"
        for offset in range(0, 10_000_000, 10)
    ]
    random.Random(1).shuffle(rows)
    shuffled = "".join(["#ANN\tref\tA\n", *rows, "SYN\t1:x:5-6\t.\n"]).encode()
    yield "a 4 GB line in gzip", "line-too-long", gzip.compress(start) + gzip.compress(b"A" * 10**7) * 400
    yield "a coordinate of a million digits", "coordinate-bounds", start + b"1:x:1-" + b"9" * 10**6
    yield "a count of a million digits", "cigar-query-length", start + b"1:x:1-10," + b"9" * 10**6 + b"="
    yield "an 8 MB CIGAR that ends wrongly", "syntax", start + b"1:x:1-10," + b"1=1X" * 2 * 10**6 + b"1Q"
    yield "a row of 3 million fields", "column-count", start + b".\t" * 3 * 10**6
    yield "a cut-off gzip file", "corrupt-archive", gzip.compress(shuffled[: 10**6])[:-1000]
    yield "random bytes", "header-missing", random.Random(1).randbytes(10**7)
    yield "a million rows in shuffled order", "range-overlap", shuffled
