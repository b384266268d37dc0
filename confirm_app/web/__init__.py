"""What pages and the API share: who may open a view, repeated posts, downloads, and the symbols of states."""
