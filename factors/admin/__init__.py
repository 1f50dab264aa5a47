from factors.admin import editions, tables

__all__ = ["editions", "tables"]
