"""Worker processes, which do all work whose size a visitor controls."""
