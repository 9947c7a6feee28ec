"""Named instances with their best known plans and bounds, for results that can be compared."""
