"""When `--restore-from` can tell samples with the same ranges apart, and what must not keep it from that."""

import gzip

import pytest

from pfflint import Edit, Finding, Fix, PfflintError, Row, fix_path, rule
from tests.helpers import PSF, PSF_COLUMNS, as_bytes
from tests.rows import reference_row

TWIN = "c:11-110"
OTHER = "c:21-120"
LOST = "c:211-310"
TWO_ORDERS = "fit two orders of the columns"


def header(names):
    return "⇥".join([PSF_COLUMNS, *names]) + "\n"


def row(first, *cells, sequence="c"):
    return reference_row(f"MERASYN{sequence}:{first}.1", first, first + 99, "⇥".join(cells), sequence)


def proof_of(names):
    """Write a core row, and realigned rows whose representatives show that the columns hold these samples."""
    text = reference_row("CORESYN1", 501, 600, "⇥".join("c:501-600" for _ in names))
    for index, name in enumerate(names):
        for first in range(1001 + 100 * index, 4000, 1000):
            locus = f"c:{first}-{first}"
            cells = "⇥".join(locus if other == name else f"{locus},1=" for other in names)
            text += f".⇥.⇥.⇥MERASYN{first}⇥{name}⇥c⇥{first}⇥{first}⇥{cells}\n"
    return text


def restore(folder, callset, plain_run, select="syntax", **options):
    source = folder.write("calls.psf", callset)
    plain_path = folder.write("plain.psf", plain_run)
    fix_path(source, folder.path / "copy.psf", restore_from=plain_path, select=[select], **options)
    return folder.read("copy.psf")


def test_proven_names_do_not_decide_if_the_common_rows_contradict_them(folder):
    callset = header("ABC") + row(1, TWIN, TWIN, OTHER) + proof_of("ABC")
    plain_run = header("ABC") + row(1, OTHER, TWIN, TWIN) + row(201, ".", LOST, ".") + proof_of("ABC")
    with pytest.raises(PfflintError, match=TWO_ORDERS):
        restore(folder, callset, plain_run)


def test_the_names_of_a_packed_plain_run_can_be_proven(folder):
    callset = header("AB") + row(1, TWIN, TWIN) + proof_of("AB")
    plain_run = header("BA") + row(1, TWIN, TWIN) + row(201, ".", LOST) + proof_of("BA")
    assert row(201, LOST, ".") in restore(folder, callset, gzip.compress(as_bytes(plain_run)))


@pytest.mark.parametrize(
    ("names", "cells"), [("XCB", [TWIN, OTHER, TWIN]), ("CXB", [OTHER, TWIN, TWIN])], ids=["first", "second"]
)
def test_names_do_not_tell_twins_apart_if_one_of_them_is_in_only_one_run(folder, names, cells):
    plain_run = header(names) + row(1, *cells) + row(201, ".", ".", LOST)
    with pytest.raises(PfflintError, match=TWO_ORDERS):
        restore(folder, header("ABC") + row(1, TWIN, TWIN, OTHER), plain_run)


def test_four_samples_with_the_same_ranges_keep_their_order_if_their_cigars_agree_with_that(folder):
    alike = [f"{TWIN},{before}=1X{99 - before}=" for before in (10, 20, 30, 40)]
    callset = header("ABCDE") + row(1, *alike, OTHER)
    plain_run = header("VWXYZ") + row(1, OTHER, *alike) + row(201, ".", LOST, ".", ".", ".")
    assert restore(folder, callset, plain_run) == callset + row(201, LOST, ".", ".", ".", ".")


def test_the_callsets_rows_on_a_sequence_that_is_unreadable_in_the_plain_run_are_not_compared(folder):
    on_c = row(1, TWIN, OTHER)
    lost = row(201, LOST, ".")
    on_d = row(1, "d:1-100", ".", sequence="d")
    plain_run = PSF + on_c + lost + on_d.replace("d:1-100", "d:1-1o0")
    with pytest.warns(UserWarning, match="nothing is restored on d"):
        restored = restore(folder, PSF + on_c + on_d, plain_run)
    assert restored == PSF + on_c + lost + on_d


def test_the_two_runs_are_compared_before_a_guess_changes_a_range(folder):
    @rule("LAB001", "warning")
    def too_long(row: Row):
        """A range may end too far."""
        start = row.line.text.find(OTHER)
        if start >= 0:
            span = row.line.span(start, start + len(OTHER))
            yield Finding(span, "too long", fix=Fix("Trim it", [Edit(span, "c:21-119")], safe=False))

    callset = PSF + row(1, TWIN, OTHER)
    lost = row(201, LOST, ".")
    restored = restore(folder, callset, callset + lost, select="LAB", rules=[too_long], unsafe=True)
    assert restored == PSF + row(1, TWIN, "c:21-119") + lost
