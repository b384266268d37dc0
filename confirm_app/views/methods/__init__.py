"""Methods: listing, importing, editing, comparing and exporting them."""
