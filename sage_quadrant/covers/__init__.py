"""Linear equations for a finite group whose positive part fails: see docs/covers.md."""
