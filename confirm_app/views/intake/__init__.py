"""Getting a batch in: files, a worklist, names and roles."""
