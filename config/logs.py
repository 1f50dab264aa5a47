import logging
import re


class Formatter(logging.Formatter):
    """Hides the secret in a link, which Django would log with the path of any request that fails."""

    def format(self, record: logging.LogRecord) -> str:
        return re.sub(r"(/accounts/link/[\w-]+/)\S+", r"\1[hidden]", super().format(record))
