"""The whole report's inputs, and their validation."""
