"""Reading and writing instance files, tables, GIS files and share links."""
