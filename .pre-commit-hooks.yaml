# Files are matched by name: `types: [text]` would skip the compressed ones.
# `verbose` shows warnings when the hook passes. `require_serial`, as pfflint uses all cores itself.
- id: pfflint
  name: pfflint
  description: Check PFF files.
  entry: pfflint check
  language: python
  files: (?i)\.(pff|psf|fardes)(\.(gz|bgz|bz2|xz))?$
  verbose: true
  require_serial: true

- id: pfflint-fix
  name: pfflint --fix
  description: Apply the safe fixes to PFF files, and report what remains.
  entry: pfflint check --fix
  language: python
  files: (?i)\.(pff|psf|fardes)(\.(gz|bgz|bz2|xz))?$
  verbose: true
  require_serial: true
