"""The commands of `npi-reporter` that are not Django's."""
