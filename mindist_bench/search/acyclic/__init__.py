"""The search for many stayers without a cycle of envy, where agent i holds object i."""
