"""A method's validation: the study of the chosen batches, its wording, and whether a signed one still holds."""
