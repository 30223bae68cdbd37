"""What the server, the jobs and the views share: settings, the machine, and places to keep things."""
