"""One module per command, each with `add_arguments` and `main`, and the flags they share."""
