"""A huge line, number or name gets one short finding."""

import gzip

import pytest

from tests.helpers import ANN, plain

START = plain(ANN + "SYN⇥1:x:1-10⇥.⇥").encode()
HOSTILE = {
    "line-too-long": lambda: gzip.compress(START) + gzip.compress(b"A" * 10**7) * 400,
    "coordinate-bounds": lambda: START + b"1:x:1-" + b"9" * 10**6,
    "cigar-query-length": lambda: START + b"1:x:1-10,10=" + b"9" * 10**6 + b"I",
    "syntax": lambda: START + b"1:x:1-10," + b"1=1X" * 2 * 10**6 + b"1Q",
    "column-count": lambda: START + b".\t" * 3 * 10**6,
    "identifier-range": lambda: START + b"c:1-" + b"9" * 10**6 + b":x:1-10",
    "haplotype-name": lambda: START + b"1:" + b"x" * 10**6 + b":1-10",
}


@pytest.mark.parametrize("rule", HOSTILE)
def test_it_gets_one_short_finding(folder, rule):
    run = folder.run("--strict", "-", stdin=HOSTILE[rule]())
    assert run.status == 1
    assert run.err == ""
    assert f" {rule}: " in run.out
    assert len(run.out) < 900
