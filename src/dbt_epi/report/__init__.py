"""The HTML report. It picks and words figures from the package's tables, and computes none."""
