"""What a problem is: clients, facilities, their distances and the matroid."""
