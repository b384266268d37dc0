"""Every write. An action locks, checks permission and state, writes and appends to the audit trail."""
