"""The dashboard's entry point."""

from pages.common.frame import navigate

navigate()
