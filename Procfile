web: gunicorn app:server --bind 0.0.0.0:$PORT
worker: celery --app navsw.web.jobs.worker worker --without-gossip --without-mingle --without-heartbeat
