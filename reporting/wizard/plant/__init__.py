"""The pages that go with tanks, loading and dust: the climate, the agency's consent, and trying a change."""
