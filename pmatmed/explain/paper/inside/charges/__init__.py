"""The view of what the proxy costs T and H charge for each facility."""
