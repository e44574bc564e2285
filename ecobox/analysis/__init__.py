"""Questions to a solved web: what is wrong with it, how to mend it, and how it is built."""
