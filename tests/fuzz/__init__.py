"""Generated and damaged input, against the API and the readers of files."""
