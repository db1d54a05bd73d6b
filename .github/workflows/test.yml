name: test
on: [push, pull_request]

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: pip install ".[plot,dask,h5ad,networkx]" pytest pytest-xdist pcst-fast2 scikit-learn
      - run: pcst-bio precompile && pcst-bio demo
      # These need no R, browser or real data. A host has no data, so skips must not fail.
      - run: >-
          env -u CI pytest --numprocesses auto tests/base tests/cavity tests/clustering tests/compat
          tests/spread tests/steiner tests/read/test_other_systems.py tests/read/test_download.py
          tests/study/test_study.py tests/study/test_signed.py tests/study/test_spras.py
