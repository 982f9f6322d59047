import pytest

from tests.helpers import ANN, assert_findings

REFERENCE = "AACCGGTTACGATTACAGCT"
FIXED = "#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND⇥"


def assert_against(folder, text, **sequences):
    genomes = {name: folder.write(f"{name}.fa", f">Chr1\n{bases}\n") for name, bases in sequences.items()}
    return assert_findings(text, genomes=genomes)


@pytest.mark.parametrize(
    ("cells", "bases"),
    [
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,5=1X4=", "aaccgCTTAC"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,4=1X5=", "NNNNNGTTAC"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,10M", "TTTTTTTTTT"),
        ("SYN⇥Chr1:x:1-10⇥hg38:Chr1:x:1-11,2=3I2=2D4=", "AATTTCCTTAC"),
        ("INV⇥Chr1:x:1-10⇥Chr1:x:10-1,10=", "GTAACCGGTT"),
        ("INV⇥Chr1:x:1-10⇥Chr1:x:10-1,«cigar-sequence»10=", "AACCGGTTAC"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,2=«cigar-sequence»1X7=", "AACCGGTTTT"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:1-9,«cigar-query-length»10=", "TTTTTTTTTT"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:«sequence-bounds»1-10,10=", "TTTTT"),
        ("SYN⇥Chr1:x:1-10⇥Chr1:x:«range-order»10-1,10=", "TTTTTTTTTT"),
        ("SYN⇥Chr1:x:1-10⇥«sequence-unknown»Chr2:x:1-10;Chr2:x:11-20", "A"),
        ("SNP⇥Chr1:x:2,A⇥Chr1:a:2,«snp-sequence»t;Chr1:b:2,R;Chr1:x:3,T", "ACN"),
    ],
)
def test_findings(folder, cells, bases):
    assert_against(folder, f"{ANN}{cells}⇥.\n", ref=REFERENCE, A=bases)


def test_a_contradiction_gives_both_positions_and_bases(folder):
    text = ANN + "SYN⇥Chr1:x:3-12⇥Chr1:x:1-10,«cigar-sequence»10=⇥.\n"
    (found,) = assert_against(folder, text, ref=REFERENCE, A="CCGGATACGA")
    assert found.message == "10= says that the bases are equal, but A has A at Chr1:5 and ref has T at Chr1:7"


def test_ranges_that_are_one_base_off_are_recognised(folder):
    text = ANN + "SYN⇥Chr1:x:1-10⇥Chr1:x:1-10,«cigar-sequence»10=⇥.\n"
    (found,) = assert_against(folder, text, ref=REFERENCE, A="T" + REFERENCE[1:])
    assert "both ranges 1 base higher" in found.help


@pytest.mark.parametrize("name", ["chr1", "chr01", "1"])
def test_a_renamed_sequence_is_recognised(folder, name):
    (found,) = assert_against(folder, f"{ANN}SYN⇥«sequence-unknown»{name}:x:1-5⇥.⇥.\n", ref=REFERENCE)
    assert "Did you mean 'Chr1'?" in found.help


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("A⇥B", "Chr1:1-5,5=⇥Chr1:1-5,4=1X"),
        ("«header-sample-mismatch»B⇥A", "Chr1:1-5,5=⇥Chr1:1-5,4=1X"),
        ("«header-sample-order»B⇥A", "Chr1:1-5,4=1X⇥Chr1:1-5,5="),
    ],
)
def test_genomes_show_whether_the_samples_are_mislabelled(folder, names, cells):
    text = f"{FIXED}{names}\nChr1⇥1⇥5⇥CORESYN1⇥ref⇥.⇥.⇥.⇥{cells}\n"
    assert_against(folder, text, ref=REFERENCE, A="AACCG", B="AACCT")
