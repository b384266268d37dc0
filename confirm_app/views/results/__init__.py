"""The review workbench: one result, its corrections, and one analyte across the batch."""
