#!/usr/bin/env bash
# pcst-bio is on no package index, so it comes from a clone.
set -euo pipefail
python -m pip install "${PCST_BIO_SOURCE:-.}"
R CMD INSTALL "${PCST_BIO_SOURCE:-.}/r_bridge"
