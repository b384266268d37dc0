"""The released name of what is now in `operations.private_files`."""

from confirm_app.operations.private_files import create_private

__all__ = ["create_private"]
