"""The ways in which a table states preferences. A layout reads its columns, and guesses nothing."""
