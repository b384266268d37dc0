"""Backups that hold everything, in a form that either database can load.

A backup is a folder. `files/` has every stored file, and `snapshots/` has one zip for each run, with the tables and
the keys. Stored files never change, so another run into the same folder copies only those that it lacks, or
whose copies are damaged.
"""
