"""What the techniques for tanks, loading, leaks and dust share."""
