"""The form of an estimate, whatever its technique."""
