"""What a meeting asks: how many sites, who is within a standard, and what if a site closes."""
