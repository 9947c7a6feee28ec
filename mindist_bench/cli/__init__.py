"""The `mindist` command and the Hydra entry point: parsing and printing."""
