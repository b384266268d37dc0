"""Evidence for a laboratory's validation: known inputs, with the values expected and those obtained here."""
