"""The REST API. A route reads its input, calls the action that the pages call, and builds a reply."""
