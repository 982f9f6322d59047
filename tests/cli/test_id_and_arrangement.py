"""The commands `id` and `arrangement`, which explain an identifier or an arrangement."""


def test_id_as_json(folder):
    run = folder.run("id", "--format", "json", "mm39:chrY:200-101:1-10", "-", stdin="chrY:0-5_+\n\n")
    assert run.status == 1
    assert run.json == [
        {
            "input": "mm39:chrY:200-101:1-10",
            "version": 1,
            "assembly": "mm39",
            "sequence": "chrY",
            "ranges": [{"start": 101, "end": 200, "strand": "-"}, {"start": 1, "end": 10, "strand": "+"}],
            "v2": "mm39:chrY:101-200_-:1-10_+",
            "normalized": "mm39:chrY:191-200_-",
        },
        {
            "input": "chrY:0-5_+",
            "error": "the range '0-5_+' holds a 0, but positions start at 1",
            "column": 6,
        },
    ]


def test_id_in_words_from_half_open_coordinates(folder):
    run = folder.run("id", "--coordinates", "0-half-open", "chrY:0-5")
    assert run.status == 0
    assert "bases 1 to 5 of chrY, forward strand" in run.out


def test_arrangement_as_json(folder):
    run = folder.run("arrangement", "--format", "json", "A,^B?,>=1(tRNA)[~3kb],C,><,D", "A,1")
    assert run.status == 1
    elements = run.json[0]["elements"]
    assert elements[2] == {"type": "feature", "id": "B", "strand": "opposite", "optional": True}
    assert elements[1::2] == [
        {"type": "interval", "count": {"min": 0, "max": 0}, "types": [], "length": {"min": 0, "max": None}},
        {"type": "interval", "count": {"min": 1, "max": None}, "types": ["tRNA"], "length": {"approx": 3000}},
        {"type": "interval", "special": "near"},
    ]
    assert run.json[1]["column"] == 3


def test_arrangement_in_words(folder):
    assert folder.run("arrangement", "A,0:2(tRNA)[<1kb],=B").out.splitlines()[1:] == [
        "  A comes first.",
        "  B follows A, with at most 2 features of type tRNA and at most 999 bases between them."
        " It is on the same strand as A.",
    ]


def test_id_hints_at_a_range_in_another_tools_form(folder):
    assert "In Smitten V2 it is c:11-15_-." in folder.run("id", "c:10-15(-)").out
    assert "samtools" in folder.run("id", "--format", "json", "c:11-20/rc").json[0]["hint"]
