"""Which configuration file applies, what its keys do, and how its mistakes are reported."""

import pytest

from tests.helpers import ANN, GOOD, WITH_ERROR, WITH_WARNING


def test_the_nearest_configuration_wins_and_is_not_merged(folder):
    folder.write("pfflint.toml", 'ignore = ["cigar-query-length"]')
    folder.write("own/pyproject.toml", '[tool.pfflint]\nignore = ["syntax"]')
    folder.write("other/pyproject.toml", "[tool.ruff]")
    for name in ("a.pff", "own/deep/b.pff", "other/c.pff"):
        folder.write(name, WITH_ERROR)
    assert [finding["path"] for finding in folder.check().findings] == ["own/deep/b.pff"]
    assert folder.run("--stdin-filename", "own/new.pff", stdin=WITH_ERROR).status == 1
    assert folder.run("--stdin-filename", "new.pff", stdin=WITH_ERROR).status == 0


@pytest.mark.parametrize(
    "flags",
    [
        ["--select", "cigar-query-length"],
        ["--extend-select", "PFF5"],
        ["--isolated"],
        ["--config", "other.toml"],
    ],
)
def test_flags_beat_the_file(folder, flags):
    folder.write("pfflint.toml", 'ignore = ["cigar-query-length"]')
    folder.write("other.toml", "")
    folder.write("a.pff", WITH_ERROR)
    assert folder.check(*flags).rules == ["cigar-query-length"]


@pytest.mark.parametrize(
    ("config", "text", "status"),
    [
        ('select = ["PFF0"]', WITH_ERROR, 0),
        ('severity = { cigar-form = "error" }', WITH_WARNING, 1),
        ('severity = { PFF5 = "warning" }', WITH_ERROR, 0),
        ('severity = { cigar-query-length = "error", PFF5 = "off" }', WITH_ERROR, 1),
        ('per-file-ignores = { "old/*" = ["PFF501"] }', WITH_ERROR, 0),
        ('per-file-ignores = { "new/*" = ["PFF501"] }', WITH_ERROR, 1),
        ('coordinates = "0-half-open"', GOOD, 1),
        ('severity = { PFF2 = "error" }', ANN + "MINE⇥1:x:1-5⇥.⇥.\n", 1),
        ('severity = { PFF2 = "error" }\nextra-types = ["MINE"]', ANN + "MINE⇥1:x:1-5⇥.⇥.\n", 0),
    ],
)
def test_keys(folder, config, text, status):
    folder.write("pfflint.toml", config)
    folder.write("old/a.pff", text)
    assert folder.run("a.pff", cwd=folder.path / "old").status == status


def test_the_coordinates_flag_beats_the_key(folder):
    folder.write("pfflint.toml", 'coordinates = "0-half-open"')
    folder.write("a.pff", GOOD)
    assert folder.run("--coordinates", "auto").status == 0


def test_an_excluded_file_is_skipped_even_if_it_is_named(folder):
    folder.write("pfflint.toml", 'exclude = ["raw/", "*.tmp.pff"]')
    for name in ("raw/deep/a.pff", "b.tmp.pff", "c.pff"):
        folder.write(name, WITH_ERROR)
    assert folder.check().checked_paths == ["c.pff"]
    run = folder.check("raw/deep/a.pff", "b.tmp.pff")
    assert run.status == 0
    assert run.checked_paths == []


def test_a_search_takes_only_the_sequence_files_that_are_configured(folder):
    folder.write("pfflint.toml", 'identifier-files = ["seeds/*"]')
    folder.write("seeds/a.fa", ">c:1-2\nAC\n")
    folder.write("genome.fa", ">c\nAC\n")
    assert folder.check().checked_paths == ["seeds/a.fa"]


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("exlude = []", "unknown key 'exlude'. Did you mean 'exclude'?"),
        ('ignore = ["sintax"]', "ignore: there is no rule 'sintax'. Did you mean 'syntax'?"),
        (
            'severity = { syntax = "warn" }',
            'severity.syntax: "warn" is not error, warning or off. Did you mean',
        ),
        ('select = "syntax"', "select: expected a list"),
        ('plugins = ["evil.py"]', "unknown key 'plugins'"),
        ("strict = true", "'strict' cannot be set in a configuration; pass the flag --strict"),
        ('[severity]\nbaseline = "b.json"', "severity.baseline: move the key 'baseline' above the first"),
        ('[[arrangement]]\nfiles = "*"\nexpect = "A"\nnear = 5', "arrangement[1]: move the key 'near' above"),
        ('genomes = "genomes.tsv"', "genomes: write genomes = { NAME"),
        ('[arrangement]\nfiles = "*"', "arrangement: write [[arrangement]]"),
        ('select = ["all"]', "select: there is no rule 'all'. Did you mean 'ALL'?"),
        ('select = ["pff5"]', "select: there is no rule 'pff5'. Did you mean 'PFF5'?"),
        ("ignore = [", "it is not valid TOML"),
        (
            '[[arrangement]]\nfiles = "*"\nexpect = "A,<0,B"',
            "arrangement[1].expect, column 3: a count or length cannot be less",
        ),
        ("[options.syntax]\nx = 1", "options.syntax: the rule has no option 'x'"),
    ],
)
def test_a_mistake_is_exit_2_and_names_the_file_and_the_key(folder, config, words):
    folder.write("pfflint.toml", config)
    folder.write("a.pff", GOOD)
    run = folder.run("a.pff")
    assert run.status == 2
    assert run.err.startswith(f"pfflint: error: pfflint.toml: {words}")
    assert run.err.count("\n") == 1


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("near = 5\rexclude = []\r", "lone carriage return"),
        ("near = 5\r\nexclude =\xa0[]", "no-break space"),
        ("exclude = [\u201cwork/\u201d]", "curly quote"),
    ],
)
def test_a_character_that_only_looks_right_is_named(folder, config, words):
    folder.write("pfflint.toml", config.encode())
    run = folder.run("pfflint.toml")
    assert words in run.err
    assert run.status == 2


def test_a_folders_configuration_can_extend_the_roots(folder):
    folder.write("old/a.pff", WITH_ERROR)
    folder.run("--write-baseline", "known.json")
    folder.write(
        "pfflint.toml", 'baseline = "known.json"\nexclude = ["old/b.pff"]\n[severity]\ncigar-form = "error"'
    )
    folder.write("old/pfflint.toml", 'extend = "../pfflint.toml"\nexclude = ["c.pff"]')
    for name in "bcd":
        folder.write(f"old/{name}.pff", WITH_WARNING)
    report = folder.check().json
    (finding,) = report["diagnostics"]
    assert finding["path"] == "old/d.pff"
    assert finding["severity"] == "error"
    assert report["summary"]["baselined"] == 1


@pytest.mark.parametrize(
    ("other", "words"),
    [("pfflint.toml", "the configuration extends itself"), ("gone.toml", "cannot read it")],
)
def test_a_configuration_that_is_named_is_itself_checked(folder, other, words):
    folder.write("pfflint.toml", f'extend = "{other}"')
    run = folder.run("pfflint.toml")
    assert words in run.err
    assert run.status == 2
    folder.write("pfflint.toml", "")
    folder.write("pyproject.toml", "[project]")
    assert folder.run("pfflint.toml", "pyproject.toml").status == 0


def test_any_toml_file_that_is_named_is_checked_as_a_configuration(folder):
    folder.write("base.toml", 'ignore = ["row-order"]')
    assert folder.run("base.toml").status == 0
    folder.write("base.toml", 'ignore = ["sorted-cell"]')
    run = folder.run("base.toml")
    assert "Did you mean 'sorted-cells'?" in run.err
    assert run.status == 2


@pytest.mark.parametrize(
    "key", ['genomes = { ref = "gone.fa" }', 'sample-sheet = "gone.tsv"', 'sample-sheet = "s.tsv"']
)
def test_a_configuration_does_not_pass_if_a_file_that_it_names_is_gone(folder, key):
    folder.write("pfflint.toml", key)
    folder.write("s.tsv", "A⇥.⇥.⇥.⇥gone.fa\n")
    run = folder.run("pfflint.toml")
    assert "pfflint.toml: " in run.err
    assert "gone." in run.err
    assert run.status == 2


@pytest.mark.parametrize(
    ("name", "text", "is_valid"),
    [("pfflint.toml", "near = 5", True), ("pfflint.toml", "neat = 5", False), ("pyproject.toml", "", False)],
)
def test_a_configuration_that_is_named_is_called_valid_only_if_it_is(folder, name, text, is_valid):
    folder.write(name, text)
    run = folder.run(name)
    assert (f"{name} is a valid configuration" in run.err) == is_valid, run.err
