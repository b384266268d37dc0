"""Settings, a module for each subject. docs/operation.md lists the environment variables that they read."""

from labsite.settings.accounts import *
from labsite.settings.api import *
from labsite.settings.core import *
from labsite.settings.database import *
from labsite.settings.files import *
from labsite.settings.jobs import *
from labsite.settings.logs import *
from labsite.settings.mail import *
from labsite.settings.security import *
