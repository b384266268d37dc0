import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
_site = get_wsgi_application()
application = import_module("confirm_app.operations.version_gate").gated(_site)  # it needs Django set up

# What is loaded now stays for good. Searching it for cycles again and again would hold up large replies.
import_module(settings.ROOT_URLCONF)
gc.freeze()
