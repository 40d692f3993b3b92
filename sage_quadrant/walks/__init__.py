"""Steps, kernel, group and counting."""
