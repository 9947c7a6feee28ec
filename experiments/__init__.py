"""The scripts that regenerate results/."""
