"""The rules on SNP rows."""

import pytest

from tests.helpers import ANN, assert_findings


@pytest.mark.parametrize(
    "cells",
    [
        "1:x:5,a⇥1:a:5,-;1:b:5,*⇥1:x:5",
        "1:x:«snp-range»5-5,A⇥1:x:«snp-range»9-5,A⇥.",
        "1:x:5,«snp-cigar»3X⇥1:x:5,«snp-cigar»C:4:1=⇥.",
        "1:x:5,«snp-genotype»AT⇥1:x:5,«snp-genotype»⇥1:x:5,«snp-genotype»A,C",
        "1:x:5,«snp-nucleotide»1⇥1:x:5,«snp-nucleotide»é⇥1:x:5,N",
        "1:x:1«syntax»,000-2,000⇥.⇥.",
    ],
)
def test_findings(cells):
    assert_findings(f"{ANN}SNP⇥{cells}\n")
