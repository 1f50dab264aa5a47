from reporting.accounts.forms.credentials import confirm_password

__all__ = ["confirm_password"]
