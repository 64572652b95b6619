# The hooks call the Makefile, so they run the same tools in the same versions as CI. Install them with `make hooks`.
repos:
  - repo: local
    hooks:
      - id: format
        name: ruff, with its fixes
        entry: make format
        language: system
        types: [python]
        pass_filenames: false
      - id: lint
        name: ruff, mypy and import-linter
        entry: make lint
        language: system
        types_or: [python, toml]
        pass_filenames: false
