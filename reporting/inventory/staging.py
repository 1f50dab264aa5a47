"""A file's rows in temporary tables, and the SQL that moves those that are new into the inventory."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from django.db import connection
from django.db.backends.utils import CursorWrapper

from reporting.inventory.cells import Details
from reporting.inventory.published import Batch
from reporting.inventory.years import UNSTATED

_FIELDS = ", ".join(["number", "year", "report", "anzsic", *Details._fields])
_DROP = "DROP TABLE IF EXISTS pg_temp.staged_facility, pg_temp.staged_figure, pg_temp.staged_place"
# A spreadsheet may save only the digits that it shows, so figures this close are the same figure.
_DIFFER = "abs({0}.kg - {1}.kg) > 1e-5 * greatest({0}.kg, {1}.kg)"


class Revised(NamedTuple):
    """The rows that give another figure than the one already loaded."""

    rows: int
    first_line: int


class Staging:
    def __init__(self, cursor: CursorWrapper) -> None:
        self.cursor = cursor

    def add(self, batch: Batch) -> None:
        with connection.wrap_database_errors:
            with self.cursor.copy("COPY staged_facility FROM STDIN") as copy:
                for facility in batch.facilities:
                    copy.write_row(facility)
            with self.cursor.copy("COPY staged_figure FROM STDIN (FORMAT csv)") as copy:
                copy.write(batch.figures.write_csv(include_header=False))

    def prepare(self) -> None:
        """This and all that follow share one transaction."""
        self.cursor.execute("""
            SET LOCAL work_mem = '32MB';
            SET LOCAL jit = off;
            ANALYZE staged_facility (line, number, year, report), staged_figure
        """)

    def share_years(self) -> int:
        """A report that comes once with its year and once without is one report. Counts the listings that gain one."""
        same_report = "(l.number, l.report) = (s.number, s.report) AND s.report <> ''"
        self.cursor.execute(f"""
            UPDATE staged_facility s SET year = l.year FROM inventory_listing l
            WHERE s.year = {UNSTATED} AND l.year > {UNSTATED} AND {same_report}
        """)
        self.cursor.execute(f"""
            UPDATE inventory_listing l SET year = s.year FROM staged_facility s
            WHERE l.year = {UNSTATED} AND s.year > {UNSTATED} AND {same_report}
                AND NOT EXISTS (SELECT FROM inventory_listing o WHERE (o.number, o.year) = (s.number, s.year))
        """)
        return int(self.cursor.rowcount)

    def merge_facilities(self) -> None:
        """Give every facility's year one line to be known by."""
        self.cursor.execute("""
            CREATE TEMPORARY TABLE staged_place AS
            SELECT line, min(line) OVER same AS first, anzsic <> first_value(anzsic) OVER same AS is_reclassed
            FROM staged_facility WINDOW same AS (PARTITION BY number COLLATE "C", year ORDER BY line);
            ANALYZE staged_place;
            UPDATE staged_figure SET facility = first FROM staged_place p WHERE facility = p.line AND first < p.line;
            DELETE FROM staged_facility s USING staged_place p WHERE s.line = p.line AND p.first < p.line
        """)

    def reclassed(self) -> tuple[int, ...]:
        """The first two lines that put one facility in two classes in one year."""
        return self._one("SELECT first, line FROM staged_place WHERE is_reclassed ORDER BY line LIMIT 1")

    def drop_repeats(self) -> tuple[int, ...]:
        """Keep one of each figure that the file repeats. Gives the first two lines that disagree, if any do."""
        return self._one(f"""
            WITH repeated AS (
                SELECT facility, substance, medium, min(line) AS line FROM staged_figure
                GROUP BY facility, substance, medium HAVING count(*) > 1
            ), kept AS (
                SELECT * FROM repeated JOIN staged_figure USING (facility, substance, medium, line)
            ), dropped AS (
                DELETE FROM staged_figure f USING kept k
                WHERE (f.facility, f.substance, f.medium) = (k.facility, k.substance, k.medium) AND f.line > k.line
                RETURNING k.line AS first, f.line, {_DIFFER.format("f", "k")} AS differs
            )
            SELECT first, line FROM dropped WHERE differs ORDER BY line LIMIT 1
        """)

    def drop_loaded_figures(self) -> Revised:
        found = self._one(f"""
            WITH dropped AS (
                DELETE FROM staged_figure f USING staged_facility s, inventory_listing l, inventory_emission e
                WHERE s.line = f.facility AND (l.number, l.year) = (s.number, s.year)
                    AND (e.listing_id, e.substance, e.medium) = (l.id, f.substance, f.medium)
                RETURNING f.line, {_DIFFER.format("f", "e")} AS differs
            )
            SELECT count(DISTINCT line), coalesce(min(line), 0) FROM dropped WHERE differs
        """)
        return Revised(*found)

    def insert_figures(self, load: int) -> int:
        """Gives the number of the file's rows that brought any."""
        self.cursor.execute(
            f"""
            WITH listed AS (
                INSERT INTO inventory_listing (load_id, {_FIELDS})
                SELECT %s, {_FIELDS} FROM staged_facility s WHERE s.line IN (SELECT facility FROM staged_figure)
                RETURNING id, number, year
            ), ids AS MATERIALIZED (
                SELECT id, line AS facility FROM listed JOIN staged_facility USING (number, year)
            )
            INSERT INTO inventory_emission (listing_id, substance, medium, kg)
            SELECT id, substance, medium, kg FROM staged_figure JOIN ids USING (facility)
            """,
            [load],
        )
        return self._one("SELECT count(DISTINCT line) FROM staged_figure")[0]

    def insert_facilities(self, load: int) -> int:
        """Those of a facilities file, unless another has given their year. Only such listings have no figures."""
        self.cursor.execute(
            f"""
            INSERT INTO inventory_listing (load_id, {_FIELDS})
            SELECT %s, {_FIELDS} FROM staged_facility s WHERE NOT EXISTS (
                SELECT FROM inventory_listing l WHERE (l.number, l.year) = (s.number, s.year)
                    AND NOT EXISTS (SELECT FROM inventory_emission WHERE listing_id = l.id)
            )
            """,
            [load],
        )
        return int(self.cursor.rowcount)

    def analyse(self) -> None:
        """Without this, pages are planned for empty tables until the next vacuum."""
        self.cursor.execute("ANALYZE inventory_listing (load_id, number, year, anzsic), inventory_emission")

    def _one(self, sql: str) -> tuple[int, ...]:
        self.cursor.execute(sql)
        return self.cursor.fetchone() or ()


@contextmanager
def staging() -> Iterator[Staging]:
    """The tables last across transactions, so that progress can be committed while they fill."""
    with connection.cursor() as cursor:
        cursor.execute(f"""
            {_DROP};
            CREATE TEMPORARY TABLE staged_facility AS SELECT 0 AS line, {_FIELDS} FROM inventory_listing WITH NO DATA;
            CREATE TEMPORARY TABLE staged_figure (line int, facility int, substance text, medium text, kg float8)
        """)
        try:
            yield Staging(cursor)
        finally:
            if connection.is_usable():
                cursor.execute(_DROP)
