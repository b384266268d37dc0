"""A method's controls from batch to batch: what is measured, Westgard's rules, and the search for drift."""
