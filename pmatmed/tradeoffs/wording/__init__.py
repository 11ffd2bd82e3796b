"""The sentences and tables that the Trade-offs page and the report share."""
