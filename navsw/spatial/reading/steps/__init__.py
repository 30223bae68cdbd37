"""The steps that a plan is made of. Each is a frozen record of decisions, and guesses nothing."""
