"""The ways to solve an instance, and `solve`, which checks what they return."""
