#!/usr/bin/env python
"""Runs a command of MS Confirm from a checkout. An installed package calls the same thing `msconfirm`."""

from labsite.cli import main

if __name__ == "__main__":
    main()
