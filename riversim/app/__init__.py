"""The browser workbench. It edits a study's plain data, and shows what the command line's code makes of it."""
