"""Wastewater results from a laboratory's table."""
