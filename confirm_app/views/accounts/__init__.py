"""Logging in, one's own account, users, tokens and notifications."""
