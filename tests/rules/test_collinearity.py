"""The rule synteny-order: a sample's ranges must follow the order of the core rows."""

import pytest

from pfflint import lint_text
from tests.helpers import BED, PSF, assert_findings, plain

FIRST = "c⇥101⇥110⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:101-110⇥c:101-110\n"
LAST = "c⇥901⇥910⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:901-910⇥c:901-910\n"


@pytest.mark.parametrize(
    "rows",
    [
        FIRST + "c⇥111⇥120⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:«synteny-order»1-10⇥.\n" + LAST,
        FIRST + "c⇥111⇥120⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:«synteny-order»911-920⇥.\n" + LAST,
        FIRST + ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥«synteny-order»911⇥920⇥c:911-920⇥c:201-210\n" + LAST,
        FIRST + "c⇥111⇥120⇥CORESYN3⇥ref⇥.⇥.⇥.⇥c:«synteny-order»1-10⇥c:111-120\n",
        FIRST + "c⇥111⇥120⇥MERASYN1⇥ref⇥.⇥.⇥.⇥d:1-10⇥.\n" + LAST,
        LAST + "«row-order»" + FIRST,
        FIRST + "c⇥111⇥120⇥«annotation-degree»CORESYN3⇥ref⇥.⇥.⇥.⇥c:951-960⇥.\n" + LAST,
        # A sample's chromosome may join two of the reference, in any order.
        LAST + "d⇥1⇥10⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-10⇥d:1-10\n",
    ],
)
def test_findings(rows):
    assert_findings(PSF + rows)


def test_the_next_core_row_may_lie_far_below(tiny_blocks):
    between = (f"c⇥{n}⇥{n}⇥MERASYN{n}⇥c:{n}-{n},ref⇥-\n" for n in range(100, 140))
    rows = [
        "c⇥1⇥10⇥MERASYN11⇥c:911-920,ref⇥-\n",
        *between,
        "c⇥901⇥910⇥CORESYN1⇥c:901-910,ref⇥c:901-910,ref\n",
    ]
    (finding,) = lint_text(plain(BED + "".join(rows))).diagnostics
    assert finding.rule == "synteny-order"
    assert (finding.line, finding.column) == (2, 20)
