- id: termalign-check
  name: Check terminology
  description: Hold the translations in the changed files to a glossary.
  entry: termalign check --target-lang all --fail-over 0 --allow-empty
  language: python
  files: \.(po|tmx|xlf|xliff|sdlxliff|mqxliff|mxliff|xcstrings)$
  require_serial: true
