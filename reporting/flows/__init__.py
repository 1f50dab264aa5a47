"""The pages of a report’s diagram and its reconciliation, for a draft and for a signed version."""
