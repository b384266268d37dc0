"""The pages of a suspect screen: a batch's hits, and the RTi database."""
