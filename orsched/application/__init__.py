"""What a user does, for the pages, the command line and the notebook alike: loading, commands, merging and undo."""
