"""Features of the whole site that have no view of their own. They may build on views."""
