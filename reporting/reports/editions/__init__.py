"""Fitting a report to another edition of the library."""
