# Lint, types and the tests that need no server. .ci/run has the rest.
name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04 # has Chrome, which the report's tests need
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - name: Install
        run: pip install --editable '.[dev]'
      - name: Lint, types and layers
        run: bash -euo pipefail .ci/steps/lint
      - name: Quick tests
        run: pytest -m "not server"
