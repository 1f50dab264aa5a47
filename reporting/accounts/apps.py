from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "reporting.accounts"
    verbose_name = "People and organisations"
