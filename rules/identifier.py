"""PFF7xx: Smitten identifiers, within PFF and in FASTA and Stockholm files."""

import re
from collections.abc import Iterator

from pfflint import BadListing, Edit, Entry, Finding, Fix, Named, Range, Related, Span, rule
from pfflint.wording import counted, quote

_ENDS_WITH_RANGE = re.compile(r":[0-9]+-[0-9]+(_.?)?\Z")
# The message and the help, by the kind of file and the kind of fault.
_LISTING_FAULTS = {
    ("fasta", "no-start"): (
        "a FASTA file must start with a line that starts with '>'",
        "Check that this is a FASTA file.",
    ),
    ("fasta", "no-name"): ("this sequence has no name", "Write its name after the '>'."),
    ("fasta", "joined"): (
        "a '>' stands inside a sequence line, so a line end was lost",
        "Start a new line at the '>'. This happens when `cat` joins a file whose last line has no line end.",
    ),
    ("stockholm", "no-start"): (
        "an alignment must start with the line '# STOCKHOLM 1.0'; checking ends here",
        "Check that this is a Stockholm file. If it is, add that line above each alignment.",
    ),
    ("stockholm", "no-end"): (
        "this alignment does not end with '//'; its lengths were not checked",
        "Check whether the file was cut off. If it is complete, add a line with '//' at the end of the "
        "alignment.",
    ),
}


@rule("PFF701", "error", where=lambda named: named.identifier_is_faulty & named.is_first_use)
def identifier_range(named: Named) -> Iterator[Finding]:
    """A sequence's name contains a range that is impossible.

    A Smitten identifier names a piece of a sequence, such as `chr2:101-400_-` for bases 101 to 400 of
    chr2 on the reverse strand. If its range is impossible, it is unclear which bases the name stands
    for, so correct the name. Each identifier is reported once.

    A range is impossible if it has a 0, if it has a strand and its start is above its end, or if it
    does not fit into the range before it. An identifier also must not mix ranges with a strand (Smitten
    V2) and ranges without one (V1).

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥chr2:400-101_+:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥chr2:101-400_-:x:1-10
    """
    fault = named.name.fault
    if fault and fault.kind == "range":
        span = named.name_span(fault.start, fault.end)
        yield Finding(span, fault.message, fault.help, once=named.name.sequence)


@rule("PFF702", "error", where=lambda range: range.end > range.identifier_length)
def identifier_bounds(range: Range) -> Finding:
    """A range runs past the end of the piece of sequence that it is on.

    The name `Chr2:501-800` stands for a piece of 300 bases. Coordinates on it count from the start of
    that piece, so they run from 1 to 300. Check whether the range was counted from the start of the
    whole chromosome.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥Chr2:501-800:x:501-510⇥1:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥Chr2:501-800:x:1-10⇥1:x:1-10
    """
    length = counted(range.identifier_length, "base")
    message = f"{range} runs past the end of {quote(range.sequence)}, which has {length}"
    help = "Count the coordinates from the start of that piece, not from the start of the whole sequence."
    return Finding(range.coordinates_span, message, help)


@rule("PFF703", "off", where=lambda named: named.identifier_is_legacy)
def identifier_legacy(named: Named) -> Iterator[Finding]:
    """A sequence's name is written in an older version of the Smitten format, V0 or V1.

    The current version, V2, states the strand of each range. `samtools faidx` writes V1, so this rule
    is off unless you select it. `--fix --unsafe-fixes` converts the name. You must then change it in
    every other file that uses it.

    Bad:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥chr2:400-101:x:1-10

    Good:
        #ANN⇥ref⇥A
        SYN⇥1:x:1-10⇥chr2:101-400_-:x:1-10
    """
    name = named.name.sequence
    identifier = named.name.identifier
    message = f"{quote(name)} is Smitten V{identifier.version}; in V2 it is {quote(identifier.v2)}"
    help = "Rename the sequence, here and in every file that uses its name."
    fix = Fix("Convert to V2", [Edit(span, identifier.v2) for span in named.mentions], safe=False)
    yield Finding(named.identifier_span, message, help, fix)


@rule("PFF704", "error")
def identifier_syntax(entry: Entry) -> Iterator[Finding]:
    """A name in a FASTA or Stockholm file ends with a range, but is not a valid Smitten identifier.

    Tools that read the range from the name will not find the sequence. Write the name as
    `assembly:sequence:start-end_+`, or with `_-` for the reverse strand. The assembly is optional.
    Names without a range may have any form.

    Bad, in seeds.fa:
        >hg38:chr1:1-4_x
        ACGT

    Good, in seeds.fa:
        >hg38:chr1:1-4_+
        ACGT
    """
    if entry.has_lookalike:  # That is left to `identifier-form`.
        return
    fault = entry.name.fault
    if fault and fault.kind == "syntax" and _ENDS_WITH_RANGE.search(entry.name.sequence):
        yield Finding(entry.name_span(fault.start, fault.end), fault.message, fault.help)


@rule("PFF705", "warning")
def identifier_duplicate(entry: Entry) -> Iterator[Finding]:
    """A FASTA file or a Stockholm alignment has two sequences with the same name.

    Tools then keep only one of the two, or join them. Delete the copy, or correct the name if the
    sequences differ.

    Bad, in seeds.fa:
        >chr1:1-4_+
        ACGT
        >chr1:1-4_+
        ACGT

    Good, in seeds.fa:
        >chr1:1-4_+
        ACGT
    """
    if entry.earlier_line and entry.span.text:
        message = f"{quote(entry.span.text)} is already used in line {entry.earlier_line}"
        help = "Delete the copy, or correct the name if the sequences differ."
        yield Finding(
            entry.span,
            message,
            help,
            related=Related(Span(entry.earlier_line, 0, 0), "the first use of this name"),
        )


@rule("PFF706", "error")
def identifier_length(entry: Entry) -> Iterator[Finding]:
    """A sequence in a FASTA or Stockholm file is not as long as the range in its name.

    The name then points to other bases than the file shows. Gaps do not count towards the length.
    Correct the range, or cut the sequence from its genome again.

    Bad, in seeds.fa:
        >chr1:10-14_+
        AC-GT

    Good, in seeds.fa:
        >chr1:11-14_+
        AC-GT
    """
    length = _read_length_from_name(entry)
    residues = entry.residues
    if length is None or residues is None or length == residues:
        return
    message = f"{quote(entry.span.text)} spans {counted(length, 'base')}, but the sequence has {residues}"
    yield Finding(entry.span, message, _advise_on_length(entry, surplus=residues - length))


def _read_length_from_name(entry: Entry) -> int | None:
    """Return how many bases the range in a name has, be it Smitten's or another tool's."""
    lookalike = entry.name.lookalike
    smitten_length = entry.name.identifier.length
    if not lookalike:
        return smitten_length
    # After MAFFT's mark may stand a true identifier, which counts as the file does.
    if lookalike.form == "mafft" and smitten_length is not None:
        return smitten_length
    return lookalike.length


def _advise_on_length(entry: Entry, surplus: int) -> str:
    """Advise on a sequence that has `surplus` bases more than its name says."""
    is_closed = entry.file.convention.closed
    follows_convention = not entry.has_lookalike
    if follows_convention and surplus == 1 and not is_closed:
        return (
            "The sequence has one base more, which suggests that the range includes its end. If all ranges "
            "do, leave out --coordinates."
        )
    if follows_convention and surplus == -1 and is_closed:
        return (
            "The sequence has one base less, which suggests half-open coordinates, as in BED. A Smitten "
            "range counts from 1 and includes its end. Add 1 to the start, or pass --coordinates "
            "0-half-open."
        )
    return "Cut the sequence from its genome again, or correct the range."


@rule("PFF707", "error")
def sequence_file(bad: BadListing) -> Iterator[Finding]:
    """A FASTA or Stockholm file is so broken that its names cannot be checked.

    The file is empty, is a Git LFS pointer in place of the data, or does not start as its format
    demands. Or an alignment lacks its closing `//`, a sequence has no name, or a `>` stands inside a
    line of bases. The finding says which it is, and how to repair it.

    Bad, in seeds.stk:
        # STOCKHOLM 1.0
        chr1:1-4_+ ACGT

    Good, in seeds.stk:
        # STOCKHOLM 1.0
        chr1:1-4_+ ACGT
        //
    """
    if not_data := bad.file.not_data:
        yield Finding(bad.span, f"the file {not_data.nature}", not_data.advice)
    else:
        message, help = _LISTING_FAULTS[bad.file.kind, bad.kind]
        yield Finding(bad.span, message, help)


@rule("PFF708", "warning", where=lambda named: named.has_lookalike & named.is_first_use)
def identifier_form(named: Named) -> Iterator[Finding]:
    """A name contains something that looks like a range, but is not a Smitten identifier.

    Tools write ranges in many ways, and count them differently, so a program that reads the name may
    take the wrong bases or the wrong strand. Rename the sequence as the finding says, in every file
    that uses the name.

    In any file, the rule finds `c:10-15(+)` and `n::c:10-15`, which bedtools counts from 0, and
    `c:11-20/rc` from samtools. It also finds `c:101..120`, `c:1,000-2,000`, `c:101-150_R`, a negative
    start, and the `_R_` that MAFFT puts before a sequence that it has reverse-complemented. After
    `_R_`, the strand in the name is wrong.

    In PFF, it also finds a range that starts at 0, such as `c:0-5000`, and it reports each name once.
    In FASTA and Stockholm, it also finds `c/101-150`, NCBI's `c:c150-101` and seqkit's `c_101-150:+`.
    There it reports each form once, and the lengths of the sequences are still checked.

    Bad, in seeds.fa:
        >chr1:10-14(-)
        ACGT

    Good, in seeds.fa:
        >chr1:11-14_-
        ACGT
    """
    name = named.name.sequence
    lookalike = named.name.lookalike
    assert lookalike
    help = f"{lookalike.advice} Rename the sequence in every file that uses its name."
    key = lookalike.spelling if isinstance(named, Entry) else name
    yield Finding(named.sequence_span, lookalike.describe(name), help, once=key)
