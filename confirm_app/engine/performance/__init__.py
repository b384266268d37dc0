"""How well a method performs, from the controls of several batches: the figures of a validation report."""
