"""Tables of text: the scanner, their dialect, comments, header and layout."""
