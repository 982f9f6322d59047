"""The rules that compare rows: duplicates, order and overlaps."""

import random

import pytest

from pfflint import lint_text
from tests.helpers import ANN, BED, GOOD, PSF, assert_findings, plain


@pytest.mark.parametrize(
    "text",
    [
        GOOD + "«duplicate-row»SYNAL⇥1:x:1-10⇥ 1:x:1-10⇥\n",
        GOOD + "DUP⇥1:x:1-10⇥1:x:1-10,10=⇥.\n",
        ANN + "SNP⇥1:x:5,A⇥1:x:5,C⇥.\nSNP⇥1:x:5,A⇥1:x:5,G⇥.\n«duplicate-row»SNP⇥1:x:5,A⇥1:x:5,G⇥.\n",
        BED + "1⇥11⇥20⇥PRIVATE1⇥-⇥-\n1⇥21⇥30⇥PRIVATE2⇥-⇥-\n«duplicate-row»1⇥11⇥20⇥PRIVATE1⇥-⇥-\n",
        BED + "1⇥1⇥10⇥PRIVATE1⇥-⇥-\n1⇥11⇥20⇥«duplicate-id»PRIVATE1⇥-⇥-\n2⇥1⇥10⇥PRIVATE1⇥-⇥-\n",
        BED + "1⇥1⇥10⇥PRIVATE1⇥-⇥-\n1⇥11⇥20⇥«annotation-unknown»«duplicate-id»private1⇥-⇥-\n",
        PSF + ".⇥.⇥.⇥PRIVATE1⇥A⇥1⇥11⇥20⇥.⇥.\n.⇥.⇥.⇥PRIVATE1⇥A⇥1⇥1⇥10⇥.⇥.\n",
        BED + "1⇥11⇥20⇥PRIVATE1⇥-⇥-\n«row-order»1⇥1⇥10⇥PRIVATE2⇥-⇥-\n",
        BED + "1⇥1⇥10⇥PRIVATE1⇥-⇥-\n2⇥1⇥10⇥PRIVATE1⇥-⇥-\n«row-order»1⇥11⇥20⇥PRIVATE2⇥-⇥-\n",
        ANN + "SYN⇥1:x:1-100⇥.⇥.\nSYN⇥1:x:«range-overlap»5-6⇥.⇥.\nSYN⇥1:x:«range-overlap»90-110⇥.⇥.\n",
        ANN + "SYN⇥.⇥1:a:1-10;1:b:1-10;1:x:1-10;1:X:«range-overlap»10-20⇥.\n",
        ANN + "SYN⇥.⇥1:x:1-10⇥.\nSYN⇥A:1:x:«range-overlap»5-20⇥A:1:x:5-20⇥.\n",
        ANN + "SYN⇥.⇥1:x:1-10⇥.\nSYN⇥.⇥1:x:«range-order»8-2⇥.\n",
        PSF + ".⇥.⇥.⇥PRIVATE1⇥A⇥1⇥1⇥10⇥1:1-10⇥.\n.⇥.⇥.⇥PRIVATE2⇥A⇥1⇥«range-overlap»5⇥20⇥1:5-20⇥.\n",
    ],
)
def test_findings(text):
    assert_findings(text)


def test_an_overlap_gives_its_size_and_the_other_line():
    (finding,) = assert_findings(GOOD + "SYN⇥1:x:«range-overlap»10-20⇥.⇥.\n")
    assert finding.message == "1:10-20 of ref shares 1 base with a range in line 2"


@pytest.mark.parametrize("offset", [0, 2**38 - 50_000, 2**64 - 200_000])
def test_overlaps_are_those_of_comparing_every_base(offset, monkeypatch):
    monkeypatch.setattr("pfflint.source.reader.BLOCK_CHARACTERS", 50_000)
    chance = random.Random(offset)
    covered = {"a": set(), "b": set(), "X": set()}
    rows = []
    expected = []
    for line in range(2, 9000):
        start = offset + chance.randrange(1, 100_000)
        haplotype = chance.choice("aaaaaaabX")
        length = 5000 if line % 2000 == 0 else chance.randrange(1, 4)
        bases = range(start, start + length)
        meeting = covered.values() if haplotype == "X" else (covered[haplotype], covered["X"])
        if any(not earlier.isdisjoint(bases) for earlier in meeting):
            expected.append(line)
        covered[haplotype].update(bases)
        rows.append(f"SYN⇥1:{haplotype}:{bases[0]}-{bases[-1]}⇥{line}:x:1-2⇥.\n")
    findings = lint_text(plain(ANN + "".join(rows))).diagnostics
    assert [finding.line for finding in findings] == expected


def test_deeply_nested_ranges_each_point_to_the_one_above():
    rows = (f"SYN⇥1:x:{number}-{5000 - number}⇥.⇥.\n" for number in range(1, 2000))
    findings = lint_text(plain(ANN + "".join(rows))).diagnostics
    lines_and_related = [(finding.line, finding.related.span.line) for finding in findings]
    assert lines_and_related == [(line + 1, line) for line in range(2, 2000)]
