"""Each module here is the subcommand of that name. It holds the click command in `command`."""
