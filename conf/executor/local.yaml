# Runs the trials on this machine.
name: local
