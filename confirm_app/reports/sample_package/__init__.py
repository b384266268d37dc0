"""The evidence package of one sample, which holds nothing of any other."""
