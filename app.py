"""The dashboard's entry point."""

from pages.shell.frame import navigate

navigate()
