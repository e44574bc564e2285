"""The command line. Each command reads its arguments, calls the library and prints the result.

`main` is the program, and `commands` has a module for each command. The other modules hold what
the commands share.
"""
