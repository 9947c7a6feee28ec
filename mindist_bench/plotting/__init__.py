"""The figures that need no run, and what all figures share: their style, panels and legend."""
