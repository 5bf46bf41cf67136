"""Backing up, restoring and moving to Postgres, which are all one copy from a database to another."""

from stresscube.backup.operations import back_up, move_to_postgres, restore

__all__ = ["back_up", "move_to_postgres", "restore"]
