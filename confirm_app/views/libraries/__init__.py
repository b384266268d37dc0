"""The pages of spectral libraries."""
