"""How results are written, rated, checked and stored."""
