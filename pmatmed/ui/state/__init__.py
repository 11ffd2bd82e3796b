"""What one browser tab is working on: its instances, their history, and their solutions."""
