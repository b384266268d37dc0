"""The site around the application: settings, routes, the WSGI and Celery entry points."""
