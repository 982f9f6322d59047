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
        "Check the file's type.",
    ),
    ("fasta", "no-name"): ("this sequence has no name", "Write its name after the '>'."),
    ("fasta", "joined"): (
        "a '>' stands inside a sequence line, so a line end was lost",
        "Start a new line here. `cat` does this to a file whose last line has no end.",
    ),
    ("stockholm", "no-start"): (
        "an alignment must start with the line '# STOCKHOLM 1.0'; checking ends here",
        "Check the file's type, and add that line above each alignment.",
    ),
    ("stockholm", "no-end"): (
        "this alignment does not end with '//'; its lengths were not checked",
        "Check whether the file was cut off. If it is whole, add that line.",
    ),
}


@rule("PFF701", "error", where=lambda named: named.identifier_is_faulty & named.is_first_use)
def identifier_range(named: Named) -> Iterator[Finding]:
    """A range within a Smitten identifier is impossible.

    It holds 0, descends although it has a strand, or lies outside the range before it; or V1 and
    V2 ranges are mixed. It is then unclear which bases the identifier stands for. Each
    identifier is reported once.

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
    """A range runs past the end of the piece that its identifier names.

    `Chr2:501-800` is a sequence of 300 bases, and coordinates on it count from its own start.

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
    """An identifier is written in Smitten V0 or V1.

    V2 states the strand of each range. `samtools faidx` writes V1, so this rule is off unless you
    select it. The fix renames the sequence, so other files that use the name must change too.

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
    """In FASTA or Stockholm, a name ends with a range, but is no Smitten identifier.

    Tools that look the range up will not find it. Names without a range may have any form.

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
    """A FASTA file or a Stockholm alignment has two sequences with the same identifier.

    Tools then keep only one of them, or join the two.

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
        yield Finding(entry.span, message, help, related=Related(Span(entry.earlier_line, 0, 0), "first use"))


@rule("PFF706", "error")
def identifier_length(entry: Entry) -> Iterator[Finding]:
    """In FASTA or Stockholm, a sequence without its gaps is not as long as its identifier's range.

    The identifier then points to other bases than those shown.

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
        return "One base more suggests that the range includes its end. If all do, leave out --coordinates."
    if follows_convention and surplus == -1 and is_closed:
        return (
            "One base off suggests half-open coordinates, as in BED. Smitten ranges are 1-based and closed: "
            "correct the start, or pass --coordinates 0-half-open."
        )
    return "Cut the sequence from its genome again, or correct the range."


@rule("PFF707", "error")
def sequence_file(bad: BadListing) -> Iterator[Finding]:
    """A FASTA or Stockholm file is so broken that its identifiers cannot be checked.

    It is empty or a Git LFS pointer, it does not start as it should, an alignment has no end, a sequence
    has no name, or a `>` stands inside a sequence line.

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
    """A name holds what looks like a range, but is no Smitten identifier.

    bedtools writes `c:10-15(+)` and `n::c:10-15`, counted from 0, and samtools `c:11-20/rc`. Others
    write `c:101..120`, `c:1,000-2,000`, `c:101-150_R` or a negative start. MAFFT puts `_R_` before the name
    of a sequence that it has reverse-complemented, so the strand in that name is wrong. In PFF, `c:0-5000`
    counts too, and in FASTA and Stockholm `c/101-150`, NCBI's `c:c150-101` and seqkit's `c_101-150:+`. In
    these two, each form is reported once, and the lengths are still checked. In PFF each name is.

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
