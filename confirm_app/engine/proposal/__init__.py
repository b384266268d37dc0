"""Proposing analytes and retention times from a reference injection, for an analyst to confirm."""
