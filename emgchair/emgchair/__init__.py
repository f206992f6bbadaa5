"""The command line, evaluation and the web page."""
