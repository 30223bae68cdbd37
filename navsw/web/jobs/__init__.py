"""Long computations: a shared board, a supervisor for each job, and a child process that does the work."""
