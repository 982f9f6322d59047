# Files are matched by name: `types: [text]` would skip the compressed ones.
# `verbose` shows warnings when the hook passes. `require_serial`, as pfflint starts its own workers.
- id: pfflint
  name: pfflint
  description: Check PFF files.
  entry: pfflint check
  language: python
  files: (?i)\.(pff|psf|fardes)(\.(gz|bgz|bz2|xz))?$|(^|/)(?-i:pfflint|pyproject)\.toml$
  verbose: true
  require_serial: true

- id: pfflint-fix
  name: pfflint --fix
  description: Apply the safe fixes to PFF files, and report what remains.
  entry: pfflint check --fix
  language: python
  files: (?i)\.(pff|psf|fardes)(\.(gz|bgz|bz2|xz))?$|(^|/)(?-i:pfflint|pyproject)\.toml$
  verbose: true
  require_serial: true
