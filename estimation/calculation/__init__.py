"""The steps of an assessment: each source's emissions, then use, thresholds, totals and checks."""
