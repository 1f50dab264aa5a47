"""Middleware that runs before Django trusts a request."""
