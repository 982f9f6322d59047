"""The files of two made-up labs, for `Folder.write_all`."""

import gzip

from tests.helpers import GOOD, WITH_ERROR, WITH_WARNING, plain

# A repository whose callsets depend on configurations, a sheet, genomes and a baseline.
REPOSITORY_CONFIG = 'extend = "lab/base.toml"\nbaseline = "known.json"\nidentifier-files = ["seeds/*"]\n'
REPOSITORY_FILES = {
    "pfflint.toml": REPOSITORY_CONFIG,
    "pyproject.toml": "[project]\n",
    "lab/base.toml": 'sample-sheet = "sheet.tsv"\nexclude = ["old.pff"]\n',
    "lab/sheet.tsv": "A⇥a.paf⇥a.out⇥a.vcf⇥genomes/A.fa\nB⇥b.paf⇥b.out⇥b.vcf⇥genomes/B.fa\n",
    "known.json": '{"version": 1, "files": {}}',
    "genomes/A.fa": ">1\nACGTACGT\n",
    "genomes/B.fa": ">1\nACGTACGT\n",
    "a.pff": "#ANN⇥A\nDEL⇥1:x:1-5\n",
    "b.pff": "#ANN⇥B\nDEL⇥1:x:1-5\n",
    "old.pff": WITH_ERROR,
    ".hidden/a.pff": WITH_ERROR,
    "seeds/a.fa": ">c:1-2\nAC\n",
    "own/pyproject.toml": "[tool.pfflint]\n",
    "own/c.pff": GOOD,
}

# Data of each kind that no output may replace, and the arguments of a run that reads some of it.
DATA_FILES = {
    "calls.pff": WITH_WARNING,
    "other.psf": "",
    "renamed.txt": GOOD,
    "packed": gzip.compress(plain(GOOD).encode()),
    "assembly": ">1\n" + "ACGT" * 100_000,
    "seeds": "# STOCKHOLM 1.0\n//\n",
    "ref.sizes": "1⇥10\n",
    "ref.sizes.fai": "1⇥10\n",
    "A.sizes": "1⇥10\n",
    "B.sizes": "1⇥10\n",
    "flag.tsv": "A⇥.⇥.⇥.⇥A.sizes\n",
    "key.tsv": "B⇥.⇥.⇥.⇥B.sizes\n",
    "pfflint.toml": 'sample-sheet = "key.tsv"',
    "elsewhere/pfflint.toml": "",
    "lab.py": "from pfflint import *\n@rule('LAB001', 'error')\ndef quiet(row: Row): ...",
}
DATA_ARGUMENTS = "calls.pff", "--genome", "ref=ref.sizes", "--genomes", "flag.tsv", "--plugin", "lab.py"
