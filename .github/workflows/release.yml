# When a release is published on GitHub, this builds its files and uploads them to PyPI.
# The upload needs a trusted publisher on PyPI, for this workflow and the environment "pypi".
name: release

on:
  release:
    types: [published]
  workflow_dispatch: # this builds the files, and uploads nothing

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install build twine
      - run: python -m build
      - run: twine check --strict dist/*
      - name: Try the wheel, away from the checkout
        working-directory: ${{ runner.temp }}
        run: |
          pip install --prefer-binary "$GITHUB_WORKSPACE"/dist/*.whl
          hawkeslab course class --student
          hawkeslab analyse class/data/simulated_errors.csv
      - name: Check that the tag names this version
        if: github.event_name == 'release'
        run: test -f "dist/hawkeslab-${GITHUB_REF_NAME#v}.tar.gz"
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist/

  publish:
    if: github.event_name == 'release'
    needs: build
    runs-on: ubuntu-latest
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: dist/
      - uses: pypa/gh-action-pypi-publish@release/v1
