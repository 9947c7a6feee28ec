"""Compiling hot loops to machine code, once per installation and without breaking a time limit."""
