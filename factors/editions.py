"""An edition's life: shipped, published, discarded or withdrawn, and read as the `Library` that reports use."""

from django.utils import timezone

from estimation.library import Library
from factors.cells import cells_of, digest_of, fill
from factors.drafts import Workspace, locked
from factors.models import Edition, Shipment
from factors.shipped import shipped_library
from factors.upgrades import Upgrade

_frozen: dict[int, Library] = {}


class EditionRefused(Exception):
    """Its message says why, for the admin who tried."""


def library_of(edition_id: int) -> Library:
    """A published edition cannot change, so a process reads it only once. A draft is read afresh each time."""
    if library := _frozen.get(edition_id):
        return library
    edition = Edition.objects.get(pk=edition_id)
    library = Library(cells_of(edition), edition.name, validated=edition.is_frozen)
    if edition.is_frozen:
        _frozen[edition_id] = library
    return library


@locked()
def load_shipped() -> Edition:
    """Put the product's own data in the database, and return the edition that it went into, or else the current one.

    It is published only in an empty database: an upgrade must not change anyone's figures. New data becomes a draft,
    unless admins have one open. Then it waits for them to take it in.
    """
    library = shipped_library()
    shipment, digest = Shipment.objects.order_by("pk").last(), digest_of(library.cells)
    if is_new := not shipment or shipment.digest != digest:  # A release may also go back to earlier data.
        shipment = Shipment.objects.create(digest=digest, cells=library.cells)
    if not Edition.objects.exists():
        edition = Edition.objects.create(name=library.name, note="Shipped with NPI Reporter.", shipment=shipment)
        fill(edition, library.cells)
        edition.publish()
        return edition
    workspace = Workspace()
    if is_new and not workspace.draft and Upgrade(workspace).take():
        return workspace.edition
    return workspace.current


@locked()
def publish(*, digest: str, against: int, name: str, note: str, by: object) -> Edition:
    """Freeze the draft, if it still has the `digest` that was previewed `against` the current edition."""
    # The row's lock also holds off any change that is made in SQL, between the digest and the freezing.
    list(Edition.objects.filter(published_at__isnull=True).select_for_update())
    workspace = Workspace()
    if not (draft := workspace.draft):
        raise EditionRefused("There is no draft now. It has been published or discarded.")
    if (workspace.digest, workspace.current.pk) != (digest, against):
        raise EditionRefused("The library has changed since this preview, so nothing was published. Preview it again.")
    if workspace.faults or not workspace.differences:
        raise EditionRefused(
            "The draft has faults." if workspace.faults else "The draft is the same as the current edition."
        )
    if Edition.objects.filter(name__iexact=name).exclude(pk=draft.pk).exists():
        raise EditionRefused(f"An edition is already called “{name}”. Choose another name.")
    draft.name, draft.note = name, note
    draft.publish(by)
    return draft


@locked()
def discard(*, digest: str) -> None:
    workspace = Workspace()
    if workspace.draft and workspace.digest != digest:
        raise EditionRefused("The draft was changed after you opened this page. Look again at what would be lost.")
    if workspace.draft:
        workspace.draft.delete()


@locked()
def withdraw(edition: Edition, *, because: str, by: object) -> None:
    available = Edition.objects.available()
    if not available.exclude(pk=edition.pk).exists():
        raise EditionRefused("This is the only edition that reports can use. Publish a corrected one first.")
    available.filter(pk=edition.pk).update(withdrawn_at=timezone.now(), withdrawn_by=str(by), withdrawn_because=because)
