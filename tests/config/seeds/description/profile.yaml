version: 1
profile: komeda-d71
strict: true
planes:
  overlay1: remove
  primaries: {rules: none}
