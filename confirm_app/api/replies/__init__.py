"""What the routes answer. These types are also the source of the schema."""
