"""A sample across its batches: its page, the forms that change it, and its A or B sample beside it."""
