"""Show that a change alters no result: `python -m tests.benchmarks.same_results REVISION FOLDER...`.

Each callset in the folders is checked and fixed by the working tree and by the revision, with and without
its genomes. All reports, fingerprints, fixed files and exit codes must be the same, byte for byte.
"""

import argparse
import compileall
import difflib
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
REPORT_FORMATS = ("concise", "json", "sarif", "github", "gitlab", "junit", "html", "bed", "ranges")
CALLSET_PATTERNS = ("*.pff", "*.psf", "*.pff.gz", "*.psf.gz")
SHOWN_DIFF_LINES = 12


class Case(NamedTuple):
    """One command line. The files that it writes have relative paths."""

    arguments: tuple[str, ...]

    @property
    def key(self):
        return hashlib.sha256("\0".join(self.arguments).encode()).hexdigest()[:16]


def find_genome_flags(callset):
    """Return the flags for the genomes that lie with a callset, or none.

    They are beside it, in a folder `genomes`, or in one that has the first part of its name. The reference
    is `ref`, or has the name of the callset's folder.
    """
    home = callset.parent
    folders = [home, home / "genomes", home.parent / "genomes", home / callset.name.partition(".")[0]]
    references = [path for folder in folders for name in ("ref", home.name) for path in _fasta(folder, name)]
    if not references:
        return []
    flags = ["--genome", f"ref={references[0]}"]
    for sheet in home / "genomes.tsv", references[0].parent / "genomes.tsv":
        if sheet.exists():
            return [*flags, "--genomes", str(sheet)]
    for path in _fasta(references[0].parent, "*"):
        if path != references[0]:
            flags += ["--genome", f"{path.name.partition('.')[0]}={path}"]
    return flags


def _fasta(folder, name):
    return sorted([*folder.glob(f"{name}.fa"), *folder.glob(f"{name}.fa.gz")])


def cases_for(paths, genome_flags, plain_run=None):
    """List the commands for some callsets: two checks, and the safe and the unsafe fixes."""
    common = [*map(str, paths), *genome_flags]
    all_reports = [f"--report={name}=report.{name}" for name in REPORT_FORMATS]
    fix = ["--fix-to=fixed/", "--report=changes=changes.tsv"]
    restore = [f"--restore-from={plain_run}"] if plain_run else []
    variants = [
        [],
        [*all_reports, "--max-per-rule=0"],
        [*fix, "--report=json=report.json"],
        [*fix, "--unsafe-fixes", *restore, "--report=html=report.html"],
    ]
    return [Case((*common, *variant)) for variant in variants]


def find_cases(folder):
    """List the commands for a folder. Without genomes, its unpacked callsets are checked together."""
    cases = []
    for callset in sorted(path for pattern in CALLSET_PATTERNS for path in folder.rglob(pattern)):
        plain_run = callset.with_name("plain.psf.gz")
        if "realign" not in callset.name or not plain_run.exists():
            plain_run = None
        if callset.suffix == ".gz":
            cases += cases_for([callset], [], plain_run)
        if genome_flags := find_genome_flags(callset):
            cases += cases_for([callset], genome_flags, plain_run)
    if any(folder.rglob("*.p[fs]f")):
        cases += cases_for([folder], [])
    return cases


def export_revision(revision, tree):
    archive = subprocess.run(
        ["git", "archive", revision, "pfflint", "rules"], cwd=ROOT, capture_output=True, check=True
    )
    tree.mkdir()
    subprocess.run(["tar", "-x"], cwd=tree, input=archive.stdout, check=True)
    (tree / "rules").rename(tree / "pfflint_rules")


def copy_working_tree(tree):
    """Take a copy, so that work can go on during the comparison."""
    shutil.copytree(ROOT / "pfflint", tree / "pfflint")
    shutil.copytree(ROOT / "rules", tree / "pfflint_rules")


def run_case(tree, case, results):
    """Run a command with the code in `tree`, unless `results` has its folder already."""
    done = results / case.key
    if done.exists():
        return done
    # Some reports hold paths from the working folder, so all runs have theirs in one place.
    draft = Path(tempfile.mkdtemp())
    command = [sys.executable, "-m", "pfflint", "--jobs=1", *case.arguments]
    environment = {**os.environ, "PYTHONPATH": str(tree)}
    finished = subprocess.run(command, cwd=draft, env=environment, capture_output=True, check=False)
    (draft / "stdout").write_bytes(finished.stdout)
    (draft / "stderr").write_bytes(finished.stderr)
    (draft / "exit-code").write_text(str(finished.returncode))
    shutil.move(draft, done)
    return done


def describe_differences(old, new):
    """Yield a few lines for each file that two folders do not have alike."""
    names = {
        path.relative_to(folder) for folder in (old, new) for path in folder.rglob("*") if path.is_file()
    }
    for name in sorted(names):
        if not ((old / name).exists() and (new / name).exists()):
            yield f"  {name} is written by only one of the two"
        elif (old / name).read_bytes() != (new / name).read_bytes():
            lines = [(folder / name).read_text("utf-8", "replace").splitlines() for folder in (old, new)]
            diff = list(difflib.unified_diff(*lines, lineterm="", n=0))
            yield f"  {name} differs"
            yield from (f"    {line[:200]}" for line in diff[2 : 2 + SHOWN_DIFF_LINES])


def compare(revision, cases, kept):
    """Return how many commands give other results than at the revision, whose results stay in `kept`."""
    commit = subprocess.check_output(["git", "rev-parse", revision], cwd=ROOT, text=True).strip()
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        scratch = Path(name)
        old_results = (kept or scratch) / commit
        new_results = scratch / "results"
        old_results.mkdir(parents=True, exist_ok=True)
        new_results.mkdir()
        export_revision(commit, scratch / "old")
        copy_working_tree(scratch / "new")
        compileall.compile_dir(scratch, quiet=2)

        def differences(case):
            old = run_case(scratch / "old", case, old_results)
            new = run_case(scratch / "new", case, new_results)
            return list(describe_differences(old, new))

        unlike = 0
        for case, lines in zip(cases, pool.map(differences, cases), strict=True):
            if lines:
                unlike += 1
                print("pfflint", *case.arguments)
                print(*lines, sep="\n", flush=True)
    return unlike


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, help="keep the revision's results here, for the next comparison")
    parser.add_argument("--only", default="", help="run only the commands that hold this text")
    arguments = parser.parse_args()
    cases = [case for folder in arguments.folders for case in find_cases(folder.resolve())]
    cases = [case for case in cases if arguments.only in " ".join(case.arguments)]
    if not cases:
        parser.error("found no callset")
    unlike = compare(arguments.revision, cases, arguments.keep and arguments.keep.resolve())
    print(f"{len(cases) - unlike} of {len(cases)} commands give the same results.")
    return 1 if unlike else 0


if __name__ == "__main__":
    sys.exit(main())
