from allauth.account.admin import EmailAddress  # Importing this module registers the model.
from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.contrib.auth import admin as auth_admin

from reporting.accounts.models import Membership, Organisation, User

admin.site.site_header = admin.site.site_title = "NPI Reporter"
admin.site.index_title = "Administration"
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]  # For allauth's rate limits.
admin.site.unregister(EmailAddress)  # A person has one address, which is edited with the rest of their account.


class MembershipInline(admin.TabularInline[Membership, User | Organisation]):
    model = Membership
    autocomplete_fields = ["user", "organisation"]
    extra = 1


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):  # type: ignore[type-var]  # The stubs assume a username.
    list_display = ["email", "name", "is_active", "last_login"]
    list_filter = ["is_active", "is_superuser"]
    search_fields = ["email", "name"]
    ordering = ["email"]
    readonly_fields = ["last_login"]
    inlines = [MembershipInline]
    add_fieldsets = [(None, {"fields": ["email", "name", "password1", "password2"]})]
    fieldsets = [
        (None, {"fields": ["email", "name", "password", "last_login"]}),
        ("Access", {"fields": ["is_active", "is_library_admin", "is_superuser", "jurisdictions"]}),
    ]


@admin.register(Organisation)
class OrganisationAdmin(admin.ModelAdmin[Organisation]):
    search_fields = ["name"]
    inlines = [MembershipInline]


@admin.register(Membership)
class MembershipAdmin(admin.ModelAdmin[Membership]):
    list_display = ["user", "organisation"]
    search_fields = ["user__email", "user__name", "organisation__name"]
    autocomplete_fields = ["user", "organisation"]
