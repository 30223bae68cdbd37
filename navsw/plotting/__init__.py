"""Results as plots, for the page and for `result.plot()` alike. Nothing here imports Dash."""
