# pre-commit names the changed callsets and configurations, and `--hook` asks git for the other changes.
# `always_run`, as a genome may have any name, and pre-commit names no deleted file.
# `types: []` takes symlinks too. `verbose` shows the line that a passing hook prints.
# `stages` leaves out those that have no files, such as commit-msg. Their names need pre-commit 3.2.
# `require_serial`, as pfflint starts its own workers.
- id: pfflint
  name: pfflint
  description: Check the PFF files that a commit affects.
  entry: pfflint check --hook
  language: python
  files: (?i)\.(pff|psf|fardes)(\.(gz|bgz|bz2|xz|zstd?))?$|(^|/)(?-i:pfflint|pyproject)\.toml$
  types: []
  always_run: true
  verbose: true
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0

- id: pfflint-fix
  name: pfflint --fix
  description: Apply the safe fixes to changed PFF files, and check those that a commit affects.
  entry: pfflint check --hook --fix
  language: python
  files: (?i)\.(pff|psf|fardes)(\.(gz|bgz|bz2|xz|zstd?))?$|(^|/)(?-i:pfflint|pyproject)\.toml$
  types: []
  always_run: true
  verbose: true
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
