import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
application = get_wsgi_application()

# What is loaded now stays for good. Searching it for cycles again and again would hold up large replies.
import_module(settings.ROOT_URLCONF)
gc.freeze()
