"""How each kind of file is stored."""
