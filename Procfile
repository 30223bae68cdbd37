web: gunicorn app:server
worker: celery --app navsw.web.jobs.worker worker --without-gossip --without-mingle --without-heartbeat
