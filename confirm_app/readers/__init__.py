"""A module for each format that laboratories hand in."""
