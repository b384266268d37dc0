"""Reading what is stored, for pages, the API, reports and actions."""
