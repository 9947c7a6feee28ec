"""Turning hot loops into machine code, once per installation and without breaking a time limit."""
