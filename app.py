"""The dashboard: `python app.py` serves it, and WSGI servers load `app:server`."""

from navsw.web.server.application import create_app
from navsw.web.server.command import main

if __name__ == "__main__":
    main()
else:
    app = create_app()
    server = app.server
