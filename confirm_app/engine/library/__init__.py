"""Searching spectral libraries with a measured spectrum."""
