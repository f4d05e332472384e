"""The manual's Python examples print what it shows. `test_spark.py` runs those that need a cluster."""

import pytest
from conftest import run_examples


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/records.md", "docs/thresholds.md", "docs/updates.md"]
)
def test_examples(page, tmp_path):
    run_examples(page, tmp_path)
