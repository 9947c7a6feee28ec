"""What a user picks by name. `registry` lists the names."""
