"""Filling a new draft: from last year's, from another site's plant, or from a report file."""
