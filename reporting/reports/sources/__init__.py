"""Which sources a draft has or should have, and what each may emit."""
