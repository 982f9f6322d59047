"""Where exactly a realigned region stops being moved, kept or taken out.

Each sample has 600 bases. The core rows hold the first and the last hundred, and A is the representative.
"""

import pytest

from pfflint import fix_path, lint_path
from tests.gaps import bases, with_t_at

HEAD = bases(100, "head")
TAIL = bases(100, "tail")
PIECE = bases(100, "piece")
SECOND_PIECE = bases(100, "second piece")
WITH_X = with_t_at(PIECE, 40)
ONE_X = "40=1X59="
NO_X = "100="


def cell(first, cigar, size=100):
    return f"c:{first}-{first + size - 1},{cigar}"


def region(first, *cells, size=100):
    """Write a realigned row whose range in A starts at `first`. The cells are those of B, C and so on."""
    last = first + size - 1
    return "⇥".join([f".⇥.⇥.⇥MERASYN1⇥A⇥c⇥{first}⇥{last}⇥c:{first}-{last}", *cells]) + "\n"


class Samples:
    """Genomes that are unrelated between the core rows, but for the pieces that each has at some starts."""

    def __init__(self, folder, **pieces):
        self.folder = folder
        self.header = "⇥".join(["#CHR⇥START⇥END⇥ANN⇥REP⇥RCHR⇥RSTART⇥REND", *pieces]) + "\n"
        self.first_core = "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥." + "⇥c:1-100,100=" * len(pieces) + "\n"
        self.last_core = "c⇥501⇥600⇥CORESYN2⇥ref⇥.⇥.⇥." + "⇥c:501-600,100=" * len(pieces) + "\n"
        self.genomes = {}
        for name, own_pieces in {"ref": {}, **pieces}.items():
            genome = list(HEAD + bases(400, name) + TAIL)
            for first, piece in own_pieces.items():
                genome[first - 1 : first - 1 + len(piece)] = piece
            self.genomes[name] = folder.write(f"{name}.fa", f">c\n{''.join(genome)}\n")

    def between_cores(self, row):
        return self.first_core + row + self.last_core

    def fix_rows(self, rows, *, unsafe=False):
        source = self.folder.write("calls.psf", self.header + rows)
        copy = self.folder.path / "copy.psf"
        fix_path(source, copy, unsafe=unsafe, genomes=self.genomes, select=["PFF5", "PFF802", "PFF803"])
        return self.folder.read("copy.psf").removeprefix(self.header)

    def fix(self, row, *, unsafe=False):
        """Return what the fixes make of a row between the two core rows."""
        rows = self.fix_rows(self.between_cores(row), unsafe=unsafe)
        return rows.removeprefix(self.first_core).removesuffix(self.last_core)

    def first_finding(self, row):
        source = self.folder.write("calls.psf", self.header + self.between_cores(row))
        return lint_path(source, genomes=self.genomes, select=["PFF5", "PFF802", "PFF803"]).diagnostics[0]


@pytest.mark.parametrize(("shared", "is_moved"), [(2, True), (3, False)])
def test_a_region_may_be_moved_two_bases_into_the_core_row_above(folder, shared, is_moved):
    samples = Samples(folder, A={101: PIECE[shared:]}, B={101: WITH_X[shared:]})
    wrong = region(301, cell(301, ONE_X))
    right = region(101 - shared, cell(101 - shared, ONE_X))
    assert samples.fix(wrong) == (right if is_moved else wrong)


@pytest.mark.parametrize(("shared", "is_moved"), [(2, True), (3, False)])
def test_a_region_may_be_moved_two_bases_into_the_core_row_below(folder, shared, is_moved):
    samples = Samples(folder, A={401 + shared: PIECE[:-shared]}, B={401 + shared: WITH_X[:-shared]})
    wrong = region(201, cell(201, ONE_X))
    right = region(401 + shared, cell(401 + shared, ONE_X))
    assert samples.fix(wrong) == (right if is_moved else wrong)


@pytest.mark.parametrize(
    ("in_a", "in_b", "first"),
    [
        ({101: PIECE + "A"}, {101: PIECE + "T"}, 101),
        ({400: "A" + PIECE}, {400: "T" + PIECE}, 401),
        ({401: "A" + PIECE[1:]}, {401: "T" + PIECE[1:]}, 402),
        ({402: "A" + PIECE[2:]}, {402: "T" + PIECE[2:]}, 403),
    ],
    ids=["at the start of the gap", "at its end", "one base beyond", "two bases beyond"],
)
def test_a_region_without_x_goes_to_where_it_shares_least_with_a_core_row(folder, in_a, in_b, first):
    samples = Samples(folder, A=in_a, B=in_b)
    assert samples.fix(region(251, cell(251, NO_X))) == region(first, cell(first, NO_X))


def test_a_range_without_x_may_reach_into_a_core_row_although_its_target_does_not(folder):
    piece = PIECE[:98] + TAIL[:2]
    samples = Samples(folder, A={151: piece + "T"}, B={200: "T" + piece + "A"}, C={402: "T" + PIECE[:98]})
    wrong = region(301, cell(351, NO_X), cell(201, NO_X))
    assert samples.fix(wrong) == region(151, cell(201, NO_X), cell(403, NO_X))


def test_a_guess_takes_the_copy_that_keeps_its_distance_to_the_target(folder):
    samples = Samples(folder, A={151: PIECE}, B={101: WITH_X, 201: WITH_X, 401: WITH_X})
    assert samples.fix(region(301, cell(351, ONE_X)), unsafe=True) == region(151, cell(201, ONE_X))


def test_a_range_that_need_not_be_too_low_still_goes_one_base_higher_by_the_guess(folder):
    samples = Samples(folder, A={201: with_t_at("C" * 100, 40) + "C"}, B={191: "C" * 120})
    assert samples.fix(region(200, cell(200, ONE_X)), unsafe=True) == region(201, cell(201, ONE_X))


@pytest.mark.parametrize(
    ("repeat", "piece"),
    [({199: "G" + "C" * 101}, "C" * 100), ({199: "AC" * 51}, "AC" * 50)],
    ids=["where it stands", "one base lower"],
)
@pytest.mark.parametrize("in_repeat", ["A", "B"])
def test_one_base_higher_is_a_guess_if_one_range_fits_beside_that_too(folder, in_repeat, repeat, piece):
    pieces = {"A": {200: "G" + with_t_at(piece, 40)}, "B": {200: "G" + with_t_at(piece, 40)}}
    pieces[in_repeat] = repeat
    finding = Samples(folder, **pieces).first_finding(region(200, cell(200, ONE_X)))
    assert finding.fix.title == "Move the region 1 base higher"
    assert not finding.fix.safe


def test_a_region_with_a_tenth_of_n_goes_one_base_higher_safely(folder):
    samples = Samples(folder, A={201: PIECE}, B={301: "N" * 10 + WITH_X[10:]})
    assert samples.fix(region(200, cell(300, ONE_X))) == region(201, cell(301, ONE_X))


@pytest.mark.parametrize("in_c", [{}, {201: WITH_X}], ids=["the second has no place", "two agree"])
def test_a_third_cigar_that_places_the_target_elsewhere_makes_the_move_a_guess(folder, in_c):
    in_a = {101: PIECE, 251: SECOND_PIECE}
    samples = Samples(folder, A=in_a, B={201: WITH_X}, C=in_c, D={201: with_t_at(SECOND_PIECE, 40)})
    wrong = region(391, *[cell(351, ONE_X)] * 3)
    assert samples.fix(wrong) == wrong


def test_the_search_goes_on_to_the_last_cigar_while_none_has_a_place(folder):
    samples = Samples(folder, A={101: PIECE}, B={}, C={}, D={}, E={201: WITH_X})
    lost = [cell(351, ONE_X)] * 3
    assert samples.fix(region(391, *lost, cell(351, ONE_X))) == region(101, *lost, cell(201, ONE_X))


@pytest.mark.parametrize(("differences", "is_kept"), [([10], True), ([10, 20], False)])
def test_a_range_that_is_false_at_just_two_bases_is_not_taken_out(folder, differences, is_kept):
    # The base under the X is false too.
    samples = Samples(folder, A={201: PIECE}, B={201: with_t_at(PIECE, *differences)})
    row = region(201, cell(201, ONE_X))
    assert samples.fix(row, unsafe=True) == (row if is_kept else "")


@pytest.mark.parametrize(
    ("cigar", "under_x", "stays"),
    [("40=1X9=1X49=", (40, 50), False), ("40=1X9=1X9=1X39=", (40, 50, 60), True)],
    ids=["one of two", "two of three"],
)
def test_a_polished_range_does_not_go_to_a_copy_if_most_of_its_x_hold(folder, cigar, under_x, stays):
    polished = with_t_at(PIECE, *under_x[1:])
    samples = Samples(folder, A={201: PIECE}, B={201: polished, 351: with_t_at(PIECE, *under_x)})
    fixed = samples.fix(region(201, cell(201, cigar)), unsafe=True)
    assert fixed == region(201, cell(201 if stays else 351, cigar))


@pytest.mark.parametrize(
    ("size", "shown", "stays"), [(100, 50, True), (100, 49, False), (202, 100, True), (202, 99, False)]
)
def test_a_polished_range_holds_its_place_if_half_or_100_of_its_bases_show(folder, size, shown, stays):
    piece = bases(size, "long piece")
    masked = with_t_at(piece, 10, 40)[:shown]
    in_b = {101: masked.ljust(198, "N"), 299: "N" * 4 + with_t_at(piece, 40)[4:]}
    samples = Samples(folder, A={201: piece}, B=in_b)
    finding = samples.first_finding(region(201, cell(101, f"40=1X{size - 41}=", size), size=size))
    assert (finding.fix is None) == stays


@pytest.mark.parametrize(("first", "is_kept"), [(401, True), (402, False)])
def test_a_last_row_that_lies_wholly_before_its_core_row_may_be_sorted_and_is_kept(folder, first, is_kept):
    samples = Samples(folder, A={}, B={})
    row = region(first, cell(201, ONE_X))
    assert samples.fix_rows(samples.last_core + row, unsafe=True).endswith(row) == is_kept


@pytest.mark.parametrize(("first", "is_kept"), [(101, True), (100, False)])
def test_a_first_row_that_lies_wholly_behind_its_core_row_may_be_sorted_and_is_kept(folder, first, is_kept):
    samples = Samples(folder, A={}, B={})
    row = region(first, cell(201, ONE_X))
    assert samples.fix_rows(row + samples.first_core, unsafe=True).startswith(row) == is_kept


@pytest.mark.parametrize(("first", "is_kept"), [(501, False), (502, True)])
def test_a_false_range_behind_the_last_core_row_is_kept_only_if_it_passes_the_end(folder, first, is_kept):
    samples = Samples(folder, A={}, B={})
    row = region(201, cell(first, ONE_X))
    assert samples.fix_rows(samples.first_core + row, unsafe=True).endswith(row) == is_kept


def test_above_the_first_core_row_a_region_is_looked_for_from_the_first_base_on(folder):
    samples = Samples(folder, A={1: PIECE}, B={1: WITH_X})
    fixed = samples.fix_rows(region(201, cell(201, ONE_X)) + samples.last_core, unsafe=True)
    assert fixed == region(1, cell(1, ONE_X)) + samples.last_core


def test_a_region_is_not_searched_for_while_one_of_its_samples_has_no_genome(folder):
    samples = Samples(folder, A={101: PIECE}, B={201: WITH_X}, C={})
    del samples.genomes["C"]
    wrong = region(301, cell(351, ONE_X), cell(351, ONE_X))
    assert samples.fix(wrong, unsafe=True) == wrong


def test_a_move_is_a_guess_if_just_one_range_lacks_the_core_row_below(folder):
    samples = Samples(folder, A={101: PIECE}, B={201: WITH_X})
    folder.write("B.fa", folder.read("B.fa") + f">d\n{TAIL}\n")
    samples.last_core = samples.last_core.removesuffix("c:501-600,100=\n") + "d:1-100,100=\n"
    wrong = region(301, cell(351, ONE_X))
    assert samples.fix(wrong) == wrong
    assert samples.fix(wrong, unsafe=True) == region(101, cell(201, ONE_X))


def test_a_false_region_between_two_core_rows_goes_although_it_lies_beyond_one(folder):
    samples = Samples(folder, A={}, B={})
    assert samples.fix(region(601, cell(201, ONE_X)), unsafe=True) == ""


def test_a_true_cigar_with_x_holds_its_region_even_inside_a_core_range(folder):
    in_a = {201: with_t_at(HEAD, 40), 351: with_t_at(HEAD, 40)}
    samples = Samples(folder, A=in_a, B={}, C={301: with_t_at(HEAD, 40)})
    fixed = samples.fix(region(201, cell(1, ONE_X), cell(151, NO_X)))
    assert fixed == region(201, cell(1, ONE_X), cell(301, NO_X))


def test_a_core_range_that_is_not_confirmed_does_not_rule_out_polishing(folder):
    samples = Samples(folder, A={201: with_t_at(HEAD, 10)}, B={})
    samples.first_core = samples.first_core.replace(",100=", "")
    rows = samples.first_core + "c⇥101⇥110⇥CORESYN3⇥ref⇥.⇥.⇥.⇥c:101-110,10=⇥c:101-110,10=\n"
    for name in "ref", "A", "B":
        title, genome = folder.read(f"{name}.fa").split()
        folder.write(f"{name}.fa", f"{title}\n{genome[:100]}{PIECE[:10]}{genome[110:]}\n")
    rows += region(201, cell(1, NO_X)) + samples.last_core
    assert samples.fix_rows(rows, unsafe=True) == rows


def test_one_cigar_with_x_shows_that_a_region_is_too_low_although_a_third_is_lost(folder):
    samples = Samples(folder, A={201: PIECE, 351: PIECE}, B={201: WITH_X}, C={201: PIECE}, D={})
    lost = cell(151, NO_X)
    fixed = samples.fix(region(200, cell(200, ONE_X), cell(200, NO_X), lost))
    assert fixed == region(201, cell(201, ONE_X), cell(201, NO_X), lost)


def test_one_base_higher_is_certain_for_the_target_if_any_cigar_fits_only_there(folder):
    piece = with_t_at("C" * 100, 40)
    samples = Samples(folder, A={200: "G" + piece}, B={191: "C" * 120}, C={200: "A" + piece})
    fixed = samples.fix(region(200, cell(200, ONE_X), cell(200, NO_X)))
    assert fixed == region(201, cell(200, ONE_X), cell(201, NO_X))


def test_a_range_that_nearly_fits_does_not_make_a_guess_of_the_move_of_another(folder):
    samples = Samples(folder, A={201: PIECE}, B={201: with_t_at(WITH_X, 10)}, C={301: WITH_X})
    fixed = samples.fix(region(201, cell(201, ONE_X), cell(151, ONE_X)))
    assert fixed == region(201, cell(201, ONE_X), cell(301, ONE_X))


def test_a_range_that_is_true_by_chance_moves_safely_with_its_region(folder):
    samples = Samples(
        folder, A={101: PIECE, 301: SECOND_PIECE}, B={201: WITH_X}, C={101: SECOND_PIECE, 301: PIECE}
    )
    fixed = samples.fix(region(301, cell(351, ONE_X), cell(101, NO_X)))
    assert fixed == region(101, cell(201, ONE_X), cell(301, NO_X))


def test_a_target_that_is_only_too_long_for_its_cigars_is_shortened(folder):
    samples = Samples(folder, A={201: PIECE}, B={201: WITH_X}, C={201: WITH_X})
    right = region(201, cell(201, ONE_X), cell(201, ONE_X))
    too_long = region(201, cell(201, ONE_X), cell(201, ONE_X), size=110)
    assert samples.fix(too_long) == right


@pytest.mark.parametrize(("changed", "is_kept"), [(3, True), (4, False)])
def test_polishing_may_change_one_base_in_a_thousand_of_a_long_range(gap, changed, is_kept):
    piece = bases(3000, "long piece")
    polished = with_t_at(piece, *range(100, 100 * changed + 1, 100))
    gap = gap._replace(a=piece, b=polished, c=bases(3000, "unrelated"))
    row = region(101, cell(101, "3000=", 3000), ".", size=3000)
    text = gap.callset(row).replace("c:1001-1100", "c:3101-3200")
    assert (row in gap.text_after(text, "--fix", "--unsafe-fixes")) == is_kept


def test_a_finding_at_the_target_offers_the_safe_fix_although_one_range_has_no_place(folder):
    samples = Samples(folder, A={101: PIECE}, B={201: WITH_X}, C={})
    finding = samples.first_finding(region(901, cell(351, ONE_X), cell(351, ONE_X)))
    assert finding.organism == "A"
    assert finding.fix.safe


def test_a_move_is_not_called_one_base_higher_if_a_range_goes_further(folder):
    samples = Samples(folder, A={201: PIECE}, B={201: WITH_X}, C={351: WITH_X})
    finding = samples.first_finding(region(200, cell(200, ONE_X), cell(151, ONE_X)))
    assert finding.fix.title == "Move the region to where its CIGARs agree with the genomes"
