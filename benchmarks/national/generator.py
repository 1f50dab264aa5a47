"""Fills an empty database with a nation: copies of a few real reports, for each facility and year.

Each copied record is rewritten for its facility and year and hashed afresh, so it opens and verifies. No PDF is made.
"""

import json
import random
import re
import secrets
import sys
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache
from itertools import chain
from typing import Any
from unittest import mock

from django.apps import apps
from django.contrib.auth.hashers import make_password
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction

from benchmarks.national import originals, plan
from benchmarks.national.originals import Row, Version
from benchmarks.national.plan import YEARS, Site
from estimation.core.codes import JURISDICTIONS
from reporting.accounts.demo import LIBRARY_ADMIN, REGULATOR, REPORTER, account_for
from reporting.accounts.models import Membership, Organisation, Role, User
from reporting.documents.record import digest_of
from reporting.documents.verification import verify
from reporting.facilities.models import Facility
from reporting.inventory.models import Emission, Listing, Load
from reporting.inventory.names import plain_name
from reporting.reports.models import Report, Source, State
from reporting.submissions import subtotals
from reporting.submissions.models import Amount, Review, Submission

Years = list[tuple[Site, int]]


def generate(fraction: float) -> None:
    print(f"Generating {plan.FACILITIES * fraction:,.0f} facilities. This is done once.", file=sys.stderr)
    for command in ("migrate", "load_library"):
        call_command(command, verbosity=0)
    organisation = _people()
    keys = random.Random("keys")
    with mock.patch("secrets.token_hex", lambda size: keys.randbytes(size).hex()):  # A row's key is in its address.
        real = {name: originals.create(name, organisation) for name in originals.SHARES}
    sites = [Site.numbered(number, real) for number in range(round(plan.FACILITIES * fraction))]
    years = [(site, year) for year in YEARS for site in sites if year in site.years]

    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("DELETE FROM procrastinate_jobs")
        cursor.execute("SET LOCAL session_replication_role = replica")  # Checking each foreign key doubles the time.
        cursor.execute("SET LOCAL default_toast_compression = lz4")
        _organisations(sites)
        _drafts(years)
        _submissions(years)
        _inventory([(site, year) for site, year in years if year != YEARS[-1]])
        for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
            cursor.execute(statement)
        cursor.execute("ANALYZE")
        for year in YEARS:
            subtotals.renew(
                year, JURISDICTIONS, {site.anzsic for site in sites} | {o.facility["anzsic"] for o in real.values()}
            )
    connection.cursor().execute("VACUUM ANALYZE")

    for site, year in random.Random("checked").sample([pair for pair in years if pair[0].years[pair[1]][1]], 20):
        verdict = verify(Submission.objects.get(pk=site.submission_id(year, 1)).record.sealed().encode())
        assert verdict.is_sound, verdict.faults


def _people() -> Organisation:
    """One for each role. The regulator has every jurisdiction, and the reporter is a consultant."""
    User.objects.create_superuser("operator@example.com", name="Operator")
    account_for(LIBRARY_ADMIN, is_library_admin=True)
    account_for(REGULATOR, jurisdictions=list(JURISDICTIONS))
    for code in JURISDICTIONS:
        User.objects.create_user(f"{code.lower()}@example.com", name=f"Regulator for {code}", jurisdictions=[code])
    organisation = Organisation.objects.create(name="Originals")
    organisation.memberships.create(user=account_for(REPORTER), roles=Role.values)
    return organisation


def _organisations(sites: list[Site]) -> None:
    ids = sorted({site.organisation for site in sites})
    Organisation.objects.bulk_create(Organisation(pk=pk, name=f"Business {pk}") for pk in ids)
    User.objects.bulk_create(User(pk=pk, email=f"{pk}@example.com", name=f"Reporter {pk}") for pk in ids)
    User.objects.update(password=make_password(secrets.token_urlsafe()))
    members = [(account_for(REPORTER).pk, pk) for pk in ids[: plan.CONSULTANTS_CLIENTS]] + [(pk, pk) for pk in ids]
    Membership.objects.bulk_create(
        Membership(user_id=user, organisation_id=pk, roles=Role.values) for user, pk in members
    )

    def facility(site: Site) -> Row:
        submitted = [year for year, (_, version) in site.years.items() if version]
        own = {"id": site.id, "organisation_id": site.organisation, "years_submitted": submitted}
        return site.original.facility | _details(site) | own

    _copy(Facility, map(facility, sites))


def _drafts(years: Years) -> None:
    def report(site: Site, year: int) -> Row:
        state, version = site.years[year]
        own = {"id": site.report_id(year), "facility_id": site.id, "state": state.value, "version": version}
        return site.original.report | own | _period(year) | {"amendment_reason": ""}

    def rows(model: type, site: Site, year: int) -> Iterator[Row]:
        pk = site.report_id(year)
        for row in site.original.rows[model]:
            # An original's sources are numbered below 100.
            source = {"source_id": pk * 100 + int(row["source_id"])} if row.get("source_id") else {}
            copy = row | source | {"report_id": pk}
            yield copy | {"id": pk * 100 + int(row["id"])} if model is Source else _without_id(copy)

    _copy(Report, (report(*each) for each in years))
    for model in originals.DRAFT_TABLES:
        _copy(model, chain.from_iterable(rows(model, *each) for each in years))


def _submissions(years: Years) -> None:
    regulators = {user.jurisdictions[0]: user.pk for user in User.objects.filter(jurisdictions__len=1)}
    versions = [
        (site, year, number, version)
        for site, year in years
        for number, version in enumerate(site.original.versions[: site.years[year][1]], 1)
    ]

    def submission(site: Site, year: int, number: int, version: Version) -> Row:
        row, facility = version.submission, site.original.facility
        text = _dated(row["text"], year).replace(facility["name"], site.name)
        for name in ("jurisdiction", "anzsic"):
            text = text.replace(f'"{name}":"{facility[name]}"', f'"{name}":"{getattr(site, name)}"')
        return row | _period(year) | {
            "id": site.submission_id(year, number),
            "report_id": site.report_id(year),
            "submitted_at": f"{year + 1}-09-{site.id % 30 + 1} 12:00+10",
            "facility_name": site.name,
            "facility_details": json.dumps(json.loads(row["facility_details"]) | {"name": site.name}),
            "jurisdiction": site.jurisdiction,
            "anzsic": site.anzsic,
            "year": year,
            "text": text,
            "digest": digest_of(text),
        }  # fmt: skip

    def review(site: Site, year: int, number: int, version: Version) -> Row:
        state, latest = site.years[year]
        return version.review | {
            "submission_id": site.submission_id(year, number),
            "is_latest": number == latest,
            "state": (state if number == latest else State.RETURNED).value,
            "assignee_id": None if state == State.SUBMITTED else regulators[site.jurisdiction],
            "jurisdiction": site.jurisdiction,
            "anzsic": site.anzsic,
            "year": year,
        }

    def rows(model: type, site: Site, year: int, number: int, version: Version) -> Iterator[Row]:
        own = {"submission_id": site.submission_id(year, number), "report_id": site.report_id(year)}
        return (_without_id(row | {name: own[name] for name in own if name in row}) for row in version.rows[model])

    _copy(Submission, (submission(*each) for each in versions))
    _copy(Review, (review(*each) for each in versions))
    for model in originals.SUBMISSION_TABLES:
        _copy(model, chain.from_iterable(rows(model, *each) for each in versions))


def _inventory(years: Years) -> None:
    """What the NPI would have published of the earlier years, for peers."""
    load = Load.objects.create(name="National inventory", state=Load.State.LOADED)

    def listing(site: Site, year: int) -> Listing:
        plain = plain_name(site.name)
        names = {"plain_name": plain, "plain_words": f"{plain} {plain_name(site.suburb)}", **_details(site)}
        return Listing(pk=site.report_id(year), load=load, number=site.id, year=year, **names)

    def emissions(site: Site, year: int) -> Iterator[Row]:
        amounts, chance = site.original.versions[0].rows[Amount], random.Random(f"published {site.id} {year}")
        for code, kg in {
            row["substance"]: row["kg"] for row in amounts if row["destination"].startswith("air")
        }.items():
            scattered = float(kg) * chance.lognormvariate(0, 1)
            yield {"listing_id": site.report_id(year), "substance": code, "medium": "air", "kg": scattered}

    Listing.objects.bulk_create((listing(*each) for each in years), batch_size=2000)
    _copy(Emission, chain.from_iterable(emissions(*each) for each in years))


def _details(site: Site) -> Row:
    copied = {name: getattr(site, name) for name in ("name", "suburb", "jurisdiction", "anzsic")}
    return copied | {"business_name": f"{site.name} Pty Ltd"}


def _period(year: int) -> Row:
    return {"start": date(year, 7, 1), "end": date(year + 1, 6, 30)}


@cache
def _dated(text: str, year: int) -> str:
    """A record with each of its dates moved back to this year."""
    return re.sub(r'(?<=")\d{4}(?=-\d\d-\d\d)', lambda found: str(int(found[0]) + year - YEARS[-1]), text)


def _without_id(row: Row) -> Row:
    del row["id"]
    return row


def _copy(model: Any, rows: Iterable[Row]) -> None:
    """The rows all have the same columns, in the same order."""
    rows = iter(rows)
    if first := next(rows, None):
        columns = ", ".join(map(connection.ops.quote_name, first))
        with connection.cursor() as cursor, cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy:
            for row in chain([first], rows):
                copy.write_row(tuple(row.values()))
