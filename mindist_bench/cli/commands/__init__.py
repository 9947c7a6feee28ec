"""One module per subcommand of `mindist`."""
