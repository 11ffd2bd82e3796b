"""Firefox and WebKit as Debian ships them, behind one small interface."""
