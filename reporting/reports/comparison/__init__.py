"""A draft beside its facility's last year and its public peers."""

from reporting.reports.comparison.warnings import Comparison

__all__ = ["Comparison"]
